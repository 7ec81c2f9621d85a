"""Spoil good files at random and read them, under a cap on memory. Usage: fuzz.py SEEDS"""

import contextlib
import io
import random
import re
import resource
import sys
import traceback
import warnings
import zipfile
from functools import cache
from pathlib import Path

import pandas as pd

from shipmodel import load_ship
from shipmodel.errors import InputError
from shipmodel.files.legs import read_legs
from shipmodel.loader import parse_ship
from shipmodel.reports.readers.log import open_log, read_log
from shipmodel.reports.readers.mapping import Reading
from shipmodel.reports.reading import read_reports

SHIP = load_ship("tanker-13k")
LEGS = b"leg,speed_kn,distance_nm,beaufort\nA,10,120,3\nB,12,400,5\n"
LOG = (
    b"Date_UTC,Time_UTC,Latitude,Longitude,Speed,Distance,ME_Fuel_BDN,ME_Consumption,AE MGO (l),HFO ROB\n"
    + b"".join(
        b"2026-03-%02d,12:00,%d,3,12,288,A,20,2000,%d\n" % (day, 5 * day, 900 - 20 * day)
        for day in range(1, 12)
    )
)
LONG_LOG = b"".join(
    b"2026-04-18T09:10:0%d;a/E/%s\n" % (s, tag)
    for s in range(5)
    for tag in (b"fuel_consumption;19;l/h", b"speed;9;kn")
)
SHIP_FILE = (
    Path(__file__).parents[1] / "ships/real/capesize.toml"
).read_bytes() + b"[known_point]\nspeed_kn = 12\nmain_fuel_t_day = 33\n"
JUNK = [
    b"",
    b"0",
    b"-1",
    b"1e308",
    b"nan",
    b"inf",
    b"9" * 400,
    b'"',
    b"\0",
    b"\xff",
    b",",
    b";",
    b"\n",
    b"[",
    b"=",
    b".",
    b"XFD1048576",
    b"e",
    b"true",
    b"0.001",
]


def spoilt(content, choose):
    pieces = re.split(rb"([^\w.])", content)
    for _ in range(choose.randint(1, 5)):
        pieces[choose.randrange(len(pieces))] = choose.choice([*JUNK, choose.choice(pieces)])
    return b"".join(pieces)


@cache
def workbook(text):
    whole = io.BytesIO()
    pd.read_csv(io.BytesIO(text)).to_excel(whole, index=False, engine="xlsxwriter")
    return whole.getvalue()


def spoilt_workbook(text, choose):
    whole, result = io.BytesIO(workbook(text)), io.BytesIO()
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(result, "w") as target:
        victim = choose.choice(
            [name for name in source.namelist() if name.startswith("xl/") and "theme" not in name]
        )
        for name in source.namelist():
            target.writestr(
                name, spoilt(source.read(name), choose) if name == victim else source.read(name)
            )
    return result.getvalue()


def as_log(content):
    read_reports(read_log(open_log(content, "log", Reading()), Reading()))


def as_legs(content):
    read_legs(content, "legs", SHIP)


def main(seeds):
    resource.setrlimit(resource.RLIMIT_DATA, (1_200_000_000, 1_200_000_000))
    warnings.simplefilter("ignore")
    for seed in range(seeds):
        choose = random.Random(seed)
        for reader, content in (
            (as_legs, spoilt(LEGS, choose)),
            (as_legs, spoilt_workbook(LEGS, choose)),
            (as_log, spoilt(LOG, choose)),
            (as_log, spoilt(LONG_LOG, choose)),
            (as_log, spoilt_workbook(LOG, choose)),
            (lambda content: parse_ship(content, "ship"), spoilt(SHIP_FILE, choose)),
        ):
            try:
                with contextlib.suppress(InputError):
                    reader(content)
            except BaseException:  # a panic in the workbook reader is no Exception
                print(f"Seed {seed}: {traceback.format_exc()}", file=sys.stderr)


if __name__ == "__main__":
    main(int(sys.argv[1]))
