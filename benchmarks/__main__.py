import importlib
import sys

_SUITES = (
    "model",
    "plants",
    "engine",
    "studies",
    "logs",
    "logbook",
    "steps",
    "fleet",
    "fleet_plan",
    "api",
    "arrival",
    "week",
    "simulator",
    "ports",
    "pages",
    "people",
    "ranges",
    "slider",
    "visit",
    "waits",
    "load",
)


def main() -> None:
    missed = 0
    for suite in sys.argv[1:] or _SUITES:
        for result in importlib.import_module(f"benchmarks.{suite}").run():
            print(result, flush=True)
            missed += not result.met
    sys.exit(f"{missed} targets missed" if missed else 0)


if __name__ == "__main__":
    main()
