"""Where a far island stretches the distance band, the command offers the nearest areas."""

from popdash.cli import main


def test_the_command_names_the_island_and_the_flag(shared, capsys):
    command = ["compare", "--data", str(shared / "brazil"), "--state", "PE", "--methods", "aibi", "--weights"]
    assert main([*command, "distance"]) == 0
    told = capsys.readouterr().err
    assert "Fernando de Noronha lies so far" in told and "--weights knn" in told
    assert main([*command, "knn"]) == 0
    assert "Moran" not in capsys.readouterr().err
