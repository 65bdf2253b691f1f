"""The current time. Everything that plans, prints or names a file by it asks here, so that tests can set it."""

import os
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

SETTING = "BSPET_NOW"


def now(time_zone: str = "") -> datetime:
    """Local time in `time_zone`, or else on this computer, with no zone attached.

    The environment variable BSPET_NOW stops the clock at an ISO time, which is this computer's unless it has an offset.
    It may instead name a file that holds one, so that a test can move the clock of a server that is running.
    """
    setting = os.environ.get(SETTING, "")
    if os.path.isfile(setting):
        setting = Path(setting).read_text(encoding="utf-8").strip()
    moment = datetime.fromisoformat(setting) if setting else datetime.now()
    return moment.astimezone(ZoneInfo(time_zone) if time_zone else None).replace(tzinfo=None)
