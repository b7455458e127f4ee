"""Every alert reaches a nurse, or the list and /health say that something is wrong."""

from pathlib import Path

from rigs.faults import make_models, run_seed


def test_no_alert_is_lost_in_silence_under_faults_in_random_order(tmp_path: Path) -> None:
    """./run bench ward_faults tries 300 seeds."""
    models = make_models(tmp_path)
    tallies = [run_seed(tmp_path / str(seed), models, seed) for seed in (0, 1, 13)]
    assert [tally["alerts"] for tally in tallies] == [2, 2, 2]
    for met in "the list and /health warned", "gateways restored":
        assert any(tally[met] for tally in tallies)
