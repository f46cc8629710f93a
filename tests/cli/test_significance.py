import pandas as pd

from popdash.cli import main


def test_a_stricter_significance_keeps_fewer_clusters(tmp_path):
    def marked(*words):
        assert main(["compare", "--methods", "linear", *words, "--out", str(tmp_path)]) == 0
        return set(pd.read_csv(tmp_path / "estimates.csv").query("cluster != 'not-significant'")["code"])

    assert marked("--significance", "0.001") < marked("--significance", "0.05") == marked()


def test_another_significance_is_refused(capsys):
    assert main(["compare", "--significance", "0.1"]) == 2
    assert "0.05, 0.01 or 0.001, not 0.1" in capsys.readouterr().err
