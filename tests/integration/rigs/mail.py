"""A real mail server on loopback, whose answers a test can change.

    with MailServer() as server:
        server.refusals["gone@example.org"] = "550 No such user"
        ...start a ward with **server.settings...
        server.text_for(NURSE)
"""

import asyncio
import email.policy
import ssl
import threading
from dataclasses import dataclass
from email.message import EmailMessage
from typing import Any

from aiosmtpd.smtp import SMTP

NURSE, TECHNICIAN = "nurse@example.org", "technician@example.org"
TAKEN = "250 OK"


@dataclass
class Mail:
    greeting: str
    sender: str
    recipients: list[str]
    has_tls: bool
    raw: bytes

    @property
    def parsed(self) -> EmailMessage:
        message = email.message_from_bytes(self.raw, policy=email.policy.SMTP)
        assert isinstance(message, EmailMessage) and not message.defects
        return message


class MailServer:
    def __init__(self, starttls: ssl.SSLContext | None = None) -> None:
        self.mails: list[Mail] = []
        self.refusals: dict[str, str] = {}  # the answer to RCPT, by address
        self.sender_answer = TAKEN
        self.text_answers: list[str] = []  # to the next mails' texts
        self.holds = False  # keeps a mail, and says nothing until this is false again
        self._loop = asyncio.new_event_loop()
        self._server = self._loop.run_until_complete(
            self._loop.create_server(
                lambda: SMTP(self, hostname="localhost", tls_context=starttls, loop=self._loop),
                "127.0.0.1",
            )
        )
        self.port = self._server.sockets[0].getsockname()[1]
        self.settings = {
            "url": "https://ward.example.org",
            "smtp_url": f"smtp://127.0.0.1:{self.port}",
            "mail_from": "ward@example.org",
            "mail_nurses": NURSE,
            "mail_technicians": TECHNICIAN,
        }
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self) -> "MailServer":
        self._thread.start()
        return self

    def __exit__(self, *reason: object) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._server.close()

    def mails_for(self, address: str) -> list[Mail]:
        return [mail for mail in self.mails if address in mail.recipients]

    def text_for(self, address: str) -> str:
        return "".join(mail.parsed.get_content() for mail in self.mails_for(address))

    async def handle_MAIL(self, _: Any, session: Any, envelope: Any, sender: str, more: Any) -> str:
        if self.sender_answer == TAKEN:
            envelope.mail_from = sender
        return self.sender_answer

    async def handle_RCPT(self, _: Any, session: Any, envelope: Any, to: str, more: Any) -> str:
        if to not in self.refusals:
            envelope.rcpt_tos.append(to)
        return self.refusals.get(to, TAKEN)

    async def handle_DATA(self, _: Any, session: Any, envelope: Any) -> str:
        if self.text_answers:
            return self.text_answers.pop(0)
        has_tls = session.ssl is not None
        self.mails.append(
            Mail(
                session.host_name, envelope.mail_from, envelope.rcpt_tos, has_tls, envelope.content
            )
        )
        while self.holds:
            await asyncio.sleep(0.02)
        return TAKEN
