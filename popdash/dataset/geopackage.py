"""A table of areas with their borders, as a file that QGIS opens."""

import io

import pandas as pd

from popdash.dataset.boundaries import CRS, Boundaries
from popdash.dataset.model import Dataset
from popdash.errors import DatasetError
from popdash.i18n import msg

FILE, LAYER = "estimates.gpkg", "estimates"
VERSION = "1.2"  # an older QGIS warns about a later one


def borders_of(dataset: Dataset) -> Boundaries:
    """Raises DatasetError if there are none."""
    if dataset.boundaries is None:
        raise DatasetError(
            msg(
                'A GeoPackage needs borders, and this dataset has none. Add them with "popdash import" or '
                '"popdash fetch", or leave out --geopackage.'
            )
        )
    return dataset.boundaries


def geopackage(dataset: Dataset, membership: pd.Series, table: pd.DataFrame) -> bytes:
    """One layer with a feature for each row of a table that is indexed by area.

    `membership` maps the dataset's codes to those areas. A row with no borders is kept, with no shape.
    """
    import geopandas as gpd

    shapes = _shapes(borders_of(dataset), membership[membership.isin(table.index)])
    frame = gpd.GeoDataFrame(
        _typed(table.dropna(axis="columns", how="all").rename_axis("code").reset_index()),
        geometry=gpd.GeoSeries(shapes.reindex(table.index).to_numpy(), crs=CRS),
    )
    file, layer = io.BytesIO(), f"simulated_{LAYER}" if dataset.settings.simulated else LAYER
    frame.to_file(
        file, layer=layer, driver="GPKG", VERSION=VERSION, geometry_type="MultiPolygon", promote_to_multi=True
    )
    return file.getvalue()


def _shapes(boundaries: Boundaries, membership: pd.Series) -> pd.Series:
    """By area, the union of its members' borders."""
    frame = boundaries.frame(membership.index)
    frame["geometry"] = frame.make_valid(method="structure", keep_collapsed=False)
    frame["code"] = frame["code"].map(membership)
    joined = frame["code"].duplicated(keep=False)
    return pd.concat([frame[~joined].set_index("code").geometry, frame[joined].dissolve("code").geometry])


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers stay numbers, and all else is text."""
    texts = [name for name, column in table.items() if not pd.api.types.is_numeric_dtype(column)]
    return table.assign(
        **{str(name): table[name].map(str, na_action="ignore").astype("str") for name in texts}
    )
