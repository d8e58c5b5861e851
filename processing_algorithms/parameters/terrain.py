"""The names of parameters that algorithms share to read DEMs and surveys."""

from .subjects import DEM, TABLES, about
from .tables import TABLE_OPTIONS

DEM_OPTIONS = about(DEM, "BAND ZERO_IS_GROUND REPAIR_DEM")
POOL_SITE = ("DEM", "DAM", "POOL_POINT", "Z_UNIT")  # followed by DEM_OPTIONS, which are advanced
REACH = ("START", "END", "RIVER")
SURVEY_COLUMNS = about(TABLES, "X_COLUMN Y_COLUMN ELEVATION_COLUMN") | TABLE_OPTIONS
