"""Borders, held as WKB so that a dataset opens without importing the GIS libraries."""

import io
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from popdash.cache import cached_property, digest
from popdash.dataset.schema import BOUNDARIES_FILE
from popdash.errors import DatasetError
from popdash.i18n import msg

if TYPE_CHECKING:
    import geopandas as gpd

CRS = "EPSG:4674"  # SIRGAS 2000, longitude and latitude
LAYER = "areas"


@dataclass(frozen=True, eq=False, repr=False)
class Boundaries:
    wkb: pd.Series  # by code, in CRS

    @classmethod
    def from_frame(cls, frame: "gpd.GeoDataFrame") -> "Boundaries":
        """From a frame with a `code` column, in any CRS. The rows of one code are joined."""
        frame = frame[frame.geometry.notna() & ~frame.geometry.is_empty]
        frame = frame.to_crs(CRS) if frame.crs else frame.set_crs(CRS)
        frame = frame.assign(code=frame["code"].astype("str").str.strip().str.removesuffix(".0"))
        if frame["code"].duplicated().any():
            frame = frame.set_geometry(frame.make_valid()).dissolve("code", as_index=False)
        return cls(pd.Series(frame.geometry.to_wkb().to_numpy(), index=pd.Index(frame["code"])).sort_index())

    @cached_property
    def digest(self) -> str:
        return digest(",".join(self.wkb.index), *self.wkb)

    def frame(self, codes: Iterable[str] | None = None) -> "gpd.GeoDataFrame":
        """The borders of those codes that have one, with a `code` column."""
        import geopandas as gpd

        wkb = self.wkb if codes is None else self.wkb[self.wkb.index.isin(list(codes))]
        return gpd.GeoDataFrame({"code": wkb.index}, geometry=gpd.GeoSeries.from_wkb(wkb.to_numpy(), crs=CRS))


def parse_boundaries(raw: bytes) -> Boundaries:
    import pyogrio

    try:
        with warnings.catch_warnings():
            # GDAL complains that a file in memory has no .gpkg ending.
            warnings.simplefilter("ignore", RuntimeWarning)
            frame = pyogrio.read_dataframe(raw, layer=LAYER)
        sound = "code" in frame and frame.geom_type.dropna().isin(["Polygon", "MultiPolygon"]).all()
    except (RuntimeError, ValueError, AttributeError):
        sound = False
    if not sound:
        raise DatasetError(
            msg(
                '{file}: it must be a GeoPackage with a layer "areas" of polygons and a column "code". '
                "Import the borders again, or delete the file to work without maps.",
                file=BOUNDARIES_FILE,
            )
        )
    return Boundaries.from_frame(frame)


def dump_boundaries(boundaries: Boundaries) -> bytes:
    buffer = io.BytesIO()
    boundaries.frame().to_file(buffer, layer=LAYER, driver="GPKG")
    return buffer.getvalue()
