"""Coatings and devices whose gain is given in per cent, and is not worked out by the model."""

from shipmodel.ships.fields import Section, number


class Devices(Section):
    """Her known point, last year and reports are taken as measured with them, so no gain counts twice."""

    coating_pct: float = number("Hull coating: less resistance", "%", 0, 20, 0.0)
    duct_pct: float = number("Duct: less power", "%", 0, 20, 0.0)
    fins_pct: float = number("Boss cap fins: less power", "%", 0, 20, 0.0)
    less_resistance_pct: float = number("Other measures: less resistance", "%", 0, 50, 0.0)
    less_power_pct: float = number("Other measures: less power", "%", 0, 50, 0.0)
    less_electric_pct: float = number("Other measures: less electric load", "%", 0, 50, 0.0)

    @property
    def resistance_ratio(self) -> float:
        return (1 - self.coating_pct / 100) * (1 - self.less_resistance_pct / 100)

    @property
    def power_ratio(self) -> float:
        """At the same thrust. Duct and fins both win back the swirl, so only the better one counts."""
        return (1 - max(self.duct_pct, self.fins_pct) / 100) * (1 - self.less_power_pct / 100)

    @property
    def electric_ratio(self) -> float:
        return 1 - self.less_electric_pct / 100
