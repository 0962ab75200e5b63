"""Units of time."""

import unicodedata

SECONDS_IN = {
    word: seconds
    for seconds, words in (
        (0.001, "ms msec millisecond milliseconds"),
        (1, "s sec secs second seconds 秒"),
        (60, "min mins minute minutes 分 分钟"),
        (3600, "h hr hrs hour hours 小时"),
        (86400, "d day days 天"),
        (604800, "week weeks"),
    )
    for word in words.split()
}


def seconds_in(unit: object) -> float | None:
    """None for anything that is no unit of time."""
    return SECONDS_IN.get(unicodedata.normalize("NFKC", unit).strip().casefold()) if isinstance(unit, str) else None


def same_unit(first: str, second: str) -> bool:
    return (seconds_in(first) or first.casefold()) == (seconds_in(second) or second.casefold())


TIME_UNITS = ("s", "min", "h", "d")
