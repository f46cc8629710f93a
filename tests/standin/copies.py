"""The pinned files, byte for byte, at the addresses that their own list gives: not those of the manifest."""

import csv

GITHUB = "raw.githubusercontent.com"
GENEALOGY = "ipeaGIT/geobr/a5dec16a1009c384ed6bacc535f1e6bca7d6e455/r-package/prep_data/amc_algorithm"


def pinned_files(folder):
    """Each address's file. `folder` has copies.csv, and the genealogy is in ../replies."""
    with (folder / "copies.csv").open(encoding="utf-8") as listing:
        files = {
            f"{GITHUB}/{row['repository']}/{row['commit']}/{row['path']}": folder / row["file"]
            for row in csv.DictReader(listing)
        }
    return files | {
        f"{GITHUB}/{GENEALOGY}/_Crosswalk_pre.rds": folder.parent / "replies" / "_Crosswalk_pre.rds"
    }
