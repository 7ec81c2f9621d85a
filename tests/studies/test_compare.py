import numpy as np
import pytest

from shipmodel import evaluate
from shipmodel.plant.case import usual_conditions
from shipmodel.studies.compare import (
    Comparison,
    best_of,
    least_fuel_point,
    ranking_table,
    top_speed_kn,
)
from shipmodel.studies.explain import factor_shares
from shipmodel.studies.validate import all_checks


@pytest.fixture
def comparison(tanker):
    today = tanker.baseline_mode
    return Comparison(
        tanker,
        today._replace(control="constant-pitch", generation="aux"),
        today,
        usual_conditions(tanker, 10.0),
    )


def test_a_saving_is_positive_and_against_the_baseline(tanker, comparison):
    row = next(r for r in ranking_table(comparison).rows if r["mode"] == comparison.mode.label)
    fuel = evaluate(tanker, 10, control="constant-pitch", generation="aux").fuel_kg_h[0]
    assert row["saving_pct"] == pytest.approx(100 * (1 - fuel / evaluate(tanker, 10).fuel_kg_h[0]))
    assert row["saving_pct"] > 0


def test_advice_never_counts_on_a_generator_at_the_wrong_frequency(comparison):
    ranking = comparison.ranking()
    assert ranking[0].mode[:2] == ("optimal", "pto")
    assert best_of(ranking, fitted_only=False).mode[:2] == ("optimal", "sg-fc")
    assert best_of(ranking, fitted_only=True).mode[:2] == ("optimal", "aux")


def test_the_factors_make_up_the_whole_difference(comparison):
    chosen, baseline = comparison.chosen, comparison.baseline
    assert sum(factor_shares(chosen, baseline).values()) == pytest.approx(
        chosen["eps_ec"] - baseline["eps_ec"]
    )
    assert set(factor_shares(baseline, baseline).values()) == {0}


def test_the_least_fuel_speed_is_a_minimum(tanker, comparison):
    best_kn = least_fuel_point(comparison.sweep(tanker.baseline_mode)).value("speed_kn")
    assert evaluate(tanker, best_kn + np.array([-0.2, 0, 0.2])).ssfc_kg_nm.idxmin() == 1


def test_the_top_speed_is_on_the_limit(tanker):
    margin_pct = np.array([0.0, 40])
    top_kn = top_speed_kn(tanker, tanker.baseline_mode, usual_conditions(tanker, 0.0, margin_pct))
    assert evaluate(tanker, top_kn, sea_margin_pct=margin_pct).feasible.all()
    assert not evaluate(tanker, top_kn + 0.002, sea_margin_pct=margin_pct).feasible.any()


def test_every_published_figure_of_the_small_tanker_is_met():
    checks = [check for check in all_checks() if check.group == "13,000 dwt tanker"]
    assert len(checks) == 34
    assert [check.figure for check in checks if not check.met] == []
