"""A user's requests to this checkout's server, and the same to that of the last release."""

import http.client
import json
import time
from typing import Any

from benchmarks import calls
from layouts.compare.page import TABS

View = dict[str, Any]
_POLL_S = 0.3
_BOUNDARY = "shipmodel-benchmark"


class Client:
    """Its connection stays open between requests, as a browser's does."""

    compare_tabs = tuple(TABS)
    _is_pending = '"againMs"'

    def __init__(self, url: str) -> None:
        self._connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=300)

    def close(self) -> None:
        self._connection.close()

    def update(self, page: str, view: View) -> bool:
        """All the requests for one change of a control. False while a job is still at work."""
        if self._is_pending in self._ask(page, view, self._stages(page)[0]):
            return False
        for stage in self._stages(page)[1:]:
            self._ask(page, view, stage)
        return True

    def wait_for(self, page: str, view: View, end: float = float("inf")) -> None:
        while time.monotonic() < end and not self.update(page, view):
            time.sleep(_POLL_S)

    def upload(self, log: bytes) -> str:
        """Returns the key by which Performance finds it."""
        reply = self._post(
            calls.PATH, json.dumps(calls.action("performance", "upload", "log.csv", log)).encode()
        )
        return json.loads(reply)["response"]["acted"]["data"]["changes"]["log"]

    def _stages(self, page: str) -> tuple[str, ...]:
        return ("answer", "advice") if page == "compare" else ("answer",)

    def _ask(self, page: str, view: View, stage: str) -> str:
        return self._post(calls.PATH, json.dumps(calls.asked(page, view, stage)).encode())

    def _post(self, path: str, body: bytes, kind: str = "application/json") -> str:
        self._connection.request("POST", path, body, {"Content-Type": kind, "X-Shipmodel": "1"})
        response = self._connection.getresponse()
        text = response.read().decode()
        if response.status != 200 or "There is no answer" in text or "error of its own" in text:
            raise OSError(f"status {response.status}: {text[:200]}")
        return text


class ReleaseClient(Client):
    compare_tabs = ("fuel", "ranking", "why", "match", "rpm", "savings", "heat", "emissions")
    _is_pending = '"pending":'

    def upload(self, log: bytes) -> str:
        asked = json.dumps({"page": "performance", "action": "upload", "view": {}})
        part = f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="{{}}\r\n\r\n'
        head = part.format('request"') + asked + "\r\n" + part.format('file"; filename="log.csv"')
        form = head.encode() + log + f"\r\n--{_BOUNDARY}--\r\n".encode()
        reply = self._post("/action", form, f"multipart/form-data; boundary={_BOUNDARY}")
        return json.loads(reply)["view"]["log"]

    def _stages(self, page: str) -> tuple[str, ...]:
        return ("headline", "detail", "advice")[: 2 + (page == "compare")]

    def _ask(self, page: str, view: View, stage: str) -> str:
        return self._post(
            "/answer", json.dumps({"page": page, "stage": stage, "view": view}).encode()
        )
