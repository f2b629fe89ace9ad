"""When a scheduled study runs."""

import re
from datetime import timedelta
from zoneinfo import ZoneInfo

from prefect.schedules import Cron, Interval, Schedule
from tzlocal import get_localzone_name

from hao_core.errors import InputError

_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
_SHORTEST = 10  # seconds


def timetable(cron: str | None, every: str | None, timezone: str | None) -> Schedule:
    if (cron is None) == (every is None):
        raise InputError('give one of --cron and --every, as in --cron "0 2 * * *" or --every 6h.')
    try:
        zone = ZoneInfo(timezone or get_localzone_name() or "UTC").key
    except (LookupError, ValueError, OSError) as error:
        raise InputError(
            f"the time zone is not known ({error}). Give --timezone, as in Europe/Oslo."
        ) from error
    if cron is not None:
        try:
            return Cron(cron, timezone=zone)
        except ValueError as error:
            raise InputError(
                f'--cron "{cron}" is not a schedule. Give minute, hour, day, month and weekday in quotes: '
                '"0 2 * * *" is 02:00 each night.'
            ) from error
    match = re.fullmatch(r"(\d{1,5}(?:\.\d+)?) ?(s|sec|m|min|h|hours?|d|days?|w|weeks?)", str(every).lower())
    seconds = float(match[1]) * _UNITS[match[2][0]] if match else 0
    if seconds < _SHORTEST:
        raise InputError(f'--every "{every}" must be {_SHORTEST}s or more, with its unit: 30m, 6h or 1d.')
    return Interval(timedelta(seconds=seconds), timezone=zone)
