"""Why a point cannot be sailed, or what to know about one that can: as a code and in words."""

from collections.abc import Sequence
from enum import IntEnum, IntFlag
from typing import Any

import numpy as np

from shipmodel.physics.constants import Flags, Floats, anywhere


class Limit(IntEnum):
    """Where several are passed, the last in this order is the one named."""

    NONE = 0
    ENVELOPE = 1
    PITCH = 2
    MIN_RPM = 3
    MAX_RPM = 4
    BARRED = 5
    RATED_POWER = 6
    GENSETS = 7
    MOTOR = 8
    GENERATOR = 9
    POWER_LIMIT = 10


class Remark(IntFlag):
    DROPOUT = 1
    ENGINE_EXTRAPOLATED = 2
    HULL_EXTRAPOLATED = 4
    NEEDS_EQUIPMENT = 8
    NEEDS_CONVERTER = 16
    NEEDS_ENVELOPE = 32
    NEEDS_GAS_ENGINES = 64
    PROPELLER_EMERGES = 128
    NEEDS_SCRUBBER = 256
    NEEDS_SHORE_POWER = 512
    NO_SPARE_GENSET = 1024
    SHORT_OF_SPINNING_RESERVE = 2048
    LOW_PITCH = 4096
    SHORT_OF_AIR = 8192


EXTRAPOLATED = (
    Remark.ENGINE_EXTRAPOLATED
    | Remark.HULL_EXTRAPOLATED
    | Remark.PROPELLER_EMERGES
    | Remark.LOW_PITCH
)
RETROFIT = (
    Remark.NEEDS_EQUIPMENT
    | Remark.NEEDS_CONVERTER
    | Remark.NEEDS_ENVELOPE
    | Remark.NEEDS_GAS_ENGINES
    | Remark.NEEDS_SCRUBBER
    | Remark.NEEDS_SHORE_POWER
)

LIMIT_WORDS = {
    Limit.ENVELOPE: "The main engine is outside its envelope: too much power for this rpm.",
    Limit.PITCH: "The propeller would need more than its highest pitch.",
    Limit.MIN_RPM: "The shaft would turn below the engine's lowest rpm.",
    Limit.MAX_RPM: "The shaft would turn above the engine's highest rpm.",
    Limit.BARRED: "The engine would run in its barred speed range.",
    Limit.RATED_POWER: "The main engine would need more than its rated power, the top of its envelope.",
    Limit.POWER_LIMIT: "The main engine would need more than its power limit.",
    Limit.GENSETS: "The gensets cannot carry the load.",
    Limit.MOTOR: "The shaft motor would need more than its rated power.",
    Limit.GENERATOR: "The electric load is above the shaft generator's rating.",
}
_EQUIPMENT = {
    "shaft_generator": "a shaft generator",
    "waste_heat": "waste heat recovery",
    "motor": "a shaft motor",
}
_OTHER_RETROFITS = {
    Remark.NEEDS_CONVERTER: "a frequency converter",
    Remark.NEEDS_ENVELOPE: "the broader envelope",
    Remark.NEEDS_GAS_ENGINES: "dual-fuel or gas engines",
    Remark.NEEDS_SCRUBBER: "a scrubber",
    Remark.NEEDS_SHORE_POWER: "shore power",
}
LIMIT_NAMES = {
    Limit.ENVELOPE: "engine envelope",
    Limit.PITCH: "highest pitch",
    Limit.MIN_RPM: "lowest rpm",
    Limit.MAX_RPM: "highest rpm",
    Limit.BARRED: "barred speed range",
    Limit.RATED_POWER: "engine power",
    Limit.POWER_LIMIT: "power limit",
    Limit.GENSETS: "genset power",
    Limit.MOTOR: "motor power",
    Limit.GENERATOR: "generator rating",
}
REMARK_WORDS = {
    Remark.DROPOUT: "The shaft generator is off, as the engine's envelope or its own rating leaves it no room; gensets take over.",
    Remark.SHORT_OF_AIR: "The main engine may run short of air at this rpm and load.",
    Remark.NO_SPARE_GENSET: "She needs every genset, so none is spare.",
    Remark.SHORT_OF_SPINNING_RESERVE: "With every genset running she has less than her spinning reserve.",
    Remark.ENGINE_EXTRAPOLATED: "An engine runs outside the tested part of its map.",
    Remark.HULL_EXTRAPOLATED: "The hull is outside the range of its resistance method or data.",
    Remark.LOW_PITCH: "The pitch is below 45 % of design, where the propeller's model is unchecked.",
    Remark.PROPELLER_EMERGES: "On an even keel the propeller would not be fully immersed.",
}


def retrofits(remarks: int, needs: Sequence[str]) -> list[str]:
    """The equipment that a point needs and the ship lacks. `needs` are those of its mode."""
    equipment = " and ".join(_EQUIPMENT[section] for section in needs if section in _EQUIPMENT)
    wanted = {Remark.NEEDS_EQUIPMENT: equipment, **_OTHER_RETROFITS}
    if (
        "converter" not in needs
    ):  # such a mode counts no converter loss, so a converter would not give it
        wanted[Remark.NEEDS_CONVERTER] = "a variable-frequency grid"
    return [words for remark, words in wanted.items() if remarks & remark and words]


def note(limit: int, remarks: int, needs: Sequence[str]) -> str:
    if limit:
        return LIMIT_WORDS[Limit(limit)]
    sentences = [words for remark, words in REMARK_WORDS.items() if remarks & remark]
    if needed := retrofits(remarks, needs):
        sentences.insert(0, f"Needs a retrofit: {' and '.join(needed)}.")
    return " ".join(sentences)


def remark_bits(raised: dict[Remark, Flags]) -> Floats:
    bits: Any = np.uint16(0)
    for remark, where in raised.items():
        if anywhere(where):
            bits = bits | (where * np.uint16(remark))
    return bits
