"""The largest body of each kind of message, and the load that a fleet would make of them."""

import json

from rigs.programs import BUILD, run

GATEWAYS = 100_000
# The start of its type, and how many a gateway sends in a day.
KINDS = {
    "slot summary": ("slot_summary", 3),
    "breathing alert, supposing one a month": ("breathing_alert.", 1 / 30),
    "PAP report, at most": ("pap_report", 73),
}


def main() -> None:
    bodies = run(BUILD / "tests/sample_messages", "json").stdout.splitlines()
    bundles = run(BUILD / "tests/sample_messages", "fhir").stdout.splitlines()
    types = [json.loads(body)["type"] for body in bodies]
    assert len(bundles) == len(bodies)

    print(f"| Message | JSON | FHIR | From {GATEWAYS:,} gateways a day | As JSON | As FHIR |")
    print("|---|---|---|---|---|---|")
    for name, (prefix, per_day) in KINDS.items():
        sizes = [
            max(len(text.encode()) for text, kind in zip(texts, types) if kind.startswith(prefix))
            for texts in (bodies, bundles)
        ]
        count = round(GATEWAYS * per_day, -2)
        cells = [f"{size / 1e3:.1f} kB" for size in sizes] + [f"{count:,.0f}"]
        cells += [f"{size * count / 1e9:.2f} GB" for size in sizes]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
