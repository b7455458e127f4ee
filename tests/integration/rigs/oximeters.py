"""What Bluetooth oximeters offer and send, for the mock of bluetoothd and for the real one."""

import struct
from datetime import date


def standard(number: int) -> str:
    return f"0000{number:04x}-0000-1000-8000-00805f9b34fb"


PLX, SPOT_CHECK, CONTINUOUS = map(standard, (0x1822, 0x2A5E, 0x2A5F))
BATTERY, BATTERY_LEVEL = standard(0x180F), standard(0x2A19)
RING = "14839ac4-7d7e-415c-9a42-167340cf2339"
RING_REQUESTS = "8b00ace7-eb0b-49b0-bbe9-9aee0a26e1a3"
RING_ANSWERS = "0734594a-a8e7-4b1a-a6b1-cd5243059a57"
RING_REQUEST = bytes.fromhex("aa17e8000000001b")

# Each kind's service, and its characteristics. The first of those sends the readings.
KINDS: dict[str, tuple[str, list[str]]] = {
    "continuous": (PLX, [CONTINUOUS]),
    "spot_check": (PLX, [SPOT_CHECK]),
    "ring": (RING, [RING_ANSWERS, RING_REQUESTS]),
    "ring_s": ("e8fb0001-a14b-98f9-831b-4e2941d01248", []),
    "scales": (standard(0x181D), [standard(0x2A9D)]),
}

DEMONSTRATION, QUESTIONABLE, INVALID = 1 << 10, 1 << 14, 1 << 15


def continuous(spo2: int, pulse: int, status: int = 0) -> bytes:
    return struct.pack("<BHHH3x", 0b1100, spo2, pulse, status)


def spot_check(spo2: int, pulse: int, status: int = 0, taken: date | None = None) -> bytes:
    """With no date, the device says that its clock is not set."""
    flags, day = (0b11, taken) if taken else (0b10011, date(2000, 1, 1))
    return struct.pack(
        "<BHHH5BH", flags, spo2, pulse, day.year, day.month, day.day, 8, 0, 0, status
    )


def crc8(data: bytes) -> int:
    """The remainder of a division by x^8 + x^2 + x + 1."""
    rest = int.from_bytes(data, "big") << 8
    while rest > 0xFF:
        rest ^= 0x107 << rest.bit_length() - 9
    return rest


def ring_answer(spo2: int, pulse: int, battery: int = 80, charging: bool = False) -> bytes:
    payload = struct.pack("<BB5xB?BB?x", spo2, pulse, battery, charging, 2, 30, spo2 != 0xFF)
    answer = struct.pack("<BBBHH", 0x55, 0, 0xFF, 0, len(payload)) + payload
    return answer + bytes([crc8(answer)])


def notifications(data: bytes) -> list[bytes]:
    return [data[at : at + 20] for at in range(0, len(data), 20)]
