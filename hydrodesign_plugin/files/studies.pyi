# Made by scripts/make_stubs.py. Edit the workflow, not this file.
from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal

from pandas import DataFrame
from typing_extensions import TypeAlias

from ..workflows.core.results import Raster
from .running import StudyResult

_Path: TypeAlias = str | PathLike[str]
_Table: TypeAlias = _Path | DataFrame
_Point: TypeAlias = tuple[float, float] | tuple[float, float, str] | str

class DesignSchemeResult(StudyResult):
    structures: DataFrame  # Structures
    waterway: DataFrame  # Waterway
    lines: DataFrame  # Power line and spillway
    quantities: DataFrame  # Bill of quantities
    supports: DataFrame  # Supports
    checks: DataFrame  # Rules
    months: DataFrame  # Months
    prices_used: DataFrame  # Prices used
    alternatives: DataFrame  # Alternatives
    cost: float | None  # Whole cost
    cost_per_kw: float | None  # Cost of a kW
    power: float | None  # Power at the generator (kW)
    flow: float | None  # Design flow (L/s)
    gross_head: float | None  # Gross head (m)
    net_head: float | None  # Net head (m)
    efficiency: float | None  # Efficiency (%)
    turbine: int | None  # Turbine, by its number in the list
    jets: int | None  # Jets
    energy: float | None  # Energy (MWh a year)
    energy_used: float | None  # Energy used (MWh a year)
    levelised_cost: float | None  # Cost of a kWh used
    grade: int | None  # Grade: 0 reconnaissance, 1 pre-feasibility, 2 surveyed
    passes: bool | None  # Keeps every rule
    currency: str | None  # Currency
    dry_flow: float | None  # Dry-season flow of the river (L/s)
    short_months: int | None  # Months in which the village goes short
    head_error: float | None  # Likely error of the head (m)
    speed: float | None  # Speed of the turbine (rpm)
    runner: float | None  # Diameter of the runner (mm)
    generator: float | None  # Rating of the generator (kVA)
    voltage_drop: float | None  # Voltage drop in the line (%)
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def design_scheme(
    *,
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    profile: _Table | None = None,  # Or a surveyed profile
    chainage_column: str | int | None = None,  # Chainage column
    chainage_unit: Literal['auto', 'm', 'ft', 'ftUS', 'km'] | int = 'auto',  # Unit of the chainage
    elevation_column: str | int | None = None,  # Elevation column
    excluded: _Table | None = None,  # Excluded areas
    stop_on_failure: bool = False,  # Fail if any feature fails
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    dem: _Path | Raster | None = None,  # Elevation model (DEM)
    start: _Point | None = None,  # Start point on the river
    end: _Point | None = None,  # End point on the river
    river: _Table | None = None,  # Or a river line
    village: _Point | None = None,  # Village
    intake: _Point | None = None,  # Intake
    powerhouse: _Point | None = None,  # Powerhouse
    intake_at_top: bool = False,  # Pin the intake at the top
    weir_height: float | str = 1.0,  # Height of the weir (m)
    flood_height: float | str = 2.0,  # Height of floods (m)
    max_loss: float | str = 10.0,  # Greatest loss (% of gross head)
    max_velocity: float | str = 3.0,  # Greatest velocity in a pipe (m/s)
    max_support: float | str = 1.5,  # Highest support (m)
    max_excavation: float | str = 1.5,  # Deepest excavation (m)
    max_hillside: float | str = 35.0,  # Steepest hillside for a canal (°)
    max_crossing: float | str = 50.0,  # Longest crossing under flood level (m)
    max_voltage_drop: float | str = 10.0,  # Greatest voltage drop (%)
    flow_share: float | str = 50.0,  # Share of the flow that may be taken (%)
    availability: float | str = 96.0,  # Share of the time in service (%)
    load_factor: float | str = 34.0,  # Load factor of the village (%)
    discount_rate: float | str = 10.0,  # Discount rate (% a year)
    life: int | str = 20,  # Life (years)
    upkeep: float | str = 3.0,  # Operation and upkeep (% of the cost a year)
    name: str | int | None = None,  # Name of the scheme
    min_power: float | str | None = None,  # Power needed (kW)
    households: int | str | None = None,  # Or the number of households
    household_power: float | str = 200.0,  # Power for each household (W)
    turbine: Literal['francis', 'kaplan', 'propeller', 'pelton', 'turgo', 'cross-flow'] | int | None = None,  # Turbine
    efficiency: float | str | None = None,  # Efficiency (%)
    closure_time: float | str = 5.0,  # Closure time of the turbine or its valve (s)
    frequency: float | str = 50.0,  # Frequency (Hz)
    voltage: float | str = 400.0,  # Voltage between phases (V)
    lining: Literal['concrete', 'masonry', 'dry-stone', 'clay'] | int = 'concrete',  # Lining of the canal
    level_error: float | str | None = None,  # Likely error of a level (m)
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    river_flow: float | str | None = None,  # River flow (L/s)
    inflow: _Table | None = None,  # Or a flow record or duration curve
    gauging_month: int | str | None = None,  # Month of the gauging (1 to 12)
    mip_region: int | str | None = None,  # MIP region, in Nepal only (1 to 7)
    monthly_ratios: Sequence[float] | str | None = None,  # Or your own monthly ratios
    dependability: float | str = 95.0,  # Share of the time that the dry-season flow is exceeded (%)
    prices: _Table | None = None,  # Price table
    pipe_material: Literal['hdpe-or-steel', 'pvc', 'hdpe', 'steel'] | int = 'hdpe-or-steel',  # Material of the pipes
    catalogue: _Table | None = None,  # Or your own catalogue
    specific_runoff: float | str | None = None,  # Or a specific runoff (L/s/km²)
    headrace: Literal['cheapest', 'none', 'canal', 'pipe'] | int = 'cheapest',  # Headrace
    density: float | str = 1.0,  # Density of the search
) -> DesignSchemeResult:
    """Places, sizes and prices a whole micro-hydro scheme, from its weir to the village's line."""

class CheckSchemeResult(StudyResult):
    structures: DataFrame  # Structures
    waterway: DataFrame  # Waterway
    lines: DataFrame  # Power line and spillway
    quantities: DataFrame  # Bill of quantities
    violations: DataFrame  # Violations
    supports: DataFrame  # Supports
    checks: DataFrame  # Rules
    months: DataFrame  # Months
    prices_used: DataFrame  # Prices used
    cost: float | None  # Whole cost
    cost_per_kw: float | None  # Cost of a kW
    power: float | None  # Power at the generator (kW)
    flow: float | None  # Design flow (L/s)
    gross_head: float | None  # Gross head (m)
    net_head: float | None  # Net head (m)
    efficiency: float | None  # Efficiency (%)
    turbine: int | None  # Turbine, by its number in the list
    jets: int | None  # Jets
    energy: float | None  # Energy (MWh a year)
    energy_used: float | None  # Energy used (MWh a year)
    levelised_cost: float | None  # Cost of a kWh used
    grade: int | None  # Grade: 0 reconnaissance, 1 pre-feasibility, 2 surveyed
    passes: bool | None  # Keeps every rule
    currency: str | None  # Currency
    dry_flow: float | None  # Dry-season flow of the river (L/s)
    short_months: int | None  # Months in which the village goes short
    head_error: float | None  # Likely error of the head (m)
    speed: float | None  # Speed of the turbine (rpm)
    runner: float | None  # Diameter of the runner (mm)
    generator: float | None  # Rating of the generator (kVA)
    voltage_drop: float | None  # Voltage drop in the line (%)

def check_scheme(
    *,
    scheme: _Path,  # Scheme file
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    prices: _Table | None = None,  # Price table
    route: _Table | None = None,  # Edited or drawn route
    dem: _Path | Raster | None = None,  # Better elevation model (DEM)
    river: _Table | None = None,  # River line on that DEM
) -> CheckSchemeResult:
    """Sizes and prices a stored scheme again, and maps where it breaks a rule."""

class ImportSurveyResult(StudyResult):
    output: DataFrame  # Survey points
    count: int | None  # Number of points

def import_survey(
    *,
    input: _Path,  # Survey file
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    layers: str | int | None = None,  # Layers of a drawing
    crs: Any | None = None,  # CRS of the coordinates
    order: Literal['auto', 'northing-first', 'easting-first'] | int = 'auto',  # Order of the coordinates
    x_column: str | int | None = None,  # Easting column
    y_column: str | int | None = None,  # Northing column
    elevation_column: str | int | None = None,  # Elevation column
    tie_point: _Point | None = None,  # GPS point
    tie_elevation: float | None = None,  # Elevation of the GPS point (m)
    tie_station: str | int | None = None,  # Station at the GPS point
    declination: float | None = None,  # Magnetic declination (°)
) -> ImportSurveyResult:
    """Turns a survey file into 3D points, with elevations in metres."""

class SurveyProfileResult(StudyResult):
    output: DataFrame  # Profile points
    line: DataFrame  # River line
    length: float | None  # Length (m)
    drop: float | None  # Drop (m)
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def survey_profile(
    *,
    input: _Table,  # Survey points
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    stop_on_failure: bool = False,  # Fail if any feature fails
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    river: _Table | None = None,  # River line
    spacing: float | str | None = None,  # Spacing of the points (m)
    outlet: _Point | None = None,  # Downstream end
    max_offset: float | str | None = None,  # Greatest offset (m)
    elevation_column: str | int | None = None,  # Elevation column
    survey_kind: Literal['auto', 'thalweg', 'sections', 'track', 'topography'] | int = 'auto',  # Kind of survey
) -> SurveyProfileResult:
    """Makes a river profile from a survey in any order: points along the bed, cross-sections, bank
    and bed shots, or a GPS track walked one way or both."""

class SurveyToDemResult(StudyResult):
    output: Raster  # DEM
    point_count: int | None  # Points used
    density: float | None  # Density (points per m²)
    gap_area: float | None  # Area of enclosed gaps (m²)
    rmse: float | None  # RMS error at withheld points (m)

def survey_to_dem(
    *,
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    layers: str | int | None = None,  # Layers of a drawing
    crs: Any | None = None,  # CRS of the coordinates
    order: Literal['auto', 'northing-first', 'easting-first'] | int = 'auto',  # Order of the coordinates
    x_column: str | int | None = None,  # Easting column
    y_column: str | int | None = None,  # Northing column
    elevation_column: str | int | None = None,  # Elevation column
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    input: _Table | None = None,  # Points or contours
    file: _Path | None = None,  # Or a file
    cell_size: float | None = None,  # Cell size (m)
    max_edge: float | None = None,  # Longest edge (m)
    ground_filter: bool = False,  # Remove trees and roofs
    object_size: float = 40.0,  # Widest object (m)
    ground_tolerance: float = 0.25,  # Ground tolerance (m)
) -> SurveyToDemResult:
    """Makes a DEM in metres from points, contours, a point cloud or a drone's surface model."""

class SoundingsToDemResult(StudyResult):
    output: Raster  # DEM
    volume: float | None  # Volume at the water level (m³)
    area: float | None  # Area at the water level (m²)
    max_depth: float | None  # Greatest depth (m)
    point_count: int | None  # Points used

def soundings_to_dem(
    *,
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    input: _Table | None = None,  # Soundings
    file: _Path | None = None,  # Or a file
    crs: Any | None = None,  # CRS of the coordinates
    order: Literal['auto', 'northing-first', 'easting-first'] | int = 'auto',  # Order of the coordinates
    x_column: str | int | None = None,  # Easting column
    y_column: str | int | None = None,  # Northing column
    depth_column: str | int | None = None,  # Depth column
    depth_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the depths
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    water_level: float | None = None,  # Water level (m)
    dem: _Path | Raster | None = None,  # DEM of the land
    shoreline: _Table | None = None,  # Shoreline
    cell_size: float | None = None,  # Cell size (m)
) -> SoundingsToDemResult:
    """Makes a DEM of a lake's bed from depths and the water level, ready for a storage curve."""

class StreamNetworkResult(StudyResult):
    output: DataFrame  # Streams
    count: int | None  # Number of reaches

def stream_network(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    more_dems: Sequence[_Path | Raster] | _Path | None = None,  # Other tiles of the DEM
    min_catchment: float = 1.0,  # Minimum catchment (km²)
) -> StreamNetworkResult:
    """Draws the streams of a DEM, with the catchment, drop and length of each reach."""

class RiverProfileResult(StudyResult):
    output: DataFrame  # Profile points
    line: DataFrame  # River line
    length: float | None  # Length (m)
    drop: float | None  # Drop (m)
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def river_profile(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    stop_on_failure: bool = False,  # Fail if any feature fails
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    start: _Point | None = None,  # Start point on the river
    end: _Point | None = None,  # End point on the river
    river: _Table | None = None,  # Or a river line
    spacing: float | str | None = None,  # Spacing of the points (m)
    snap_distance: float | str | None = None,  # Snapping distance (m)
    max_gap: float | str | None = None,  # Longest nodata gap (m)
) -> RiverProfileResult:
    """Takes a river's long profile from a DEM, between two clicks or along a line."""

class StorageCurveResult(StudyResult):
    output: DataFrame  # Curve
    pools: DataFrame  # Pools
    spill: DataFrame  # Spill point
    walls: DataFrame  # Dams and dikes
    top_level: float | None  # Top level (m)
    top_volume: float | None  # Volume at the top level (m³)
    top_area: float | None  # Area at the top level (m²)
    live_volume: float | None  # Live storage (m³)
    bottom_level: float | None  # Level of the dead storage, else of the table's first row (m)
    spill_level: float | None  # Level at which it spills elsewhere (m)
    polynomial: str | None  # Area in km² from volume in hm³: a₀ to a₄
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def storage_curve(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    dam: _Table | None = None,  # Dam line
    pool_point: _Point | None = None,  # Pool point
    stop_on_failure: bool = False,  # Fail if any feature fails
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    min_level: float | str | None = None,  # Lowest level (m)
    max_level: float | str | None = None,  # Highest level (m)
    step: float | str | None = None,  # Step (m)
    dead_level: float | str | None = None,  # Dead storage level (m)
    dead_volume: float | str | None = None,  # Or the dead storage volume (m³)
    pool_levels: Sequence[float] | str | None = None,  # Levels of the pools (m)
    one_pool: bool = False,  # All the lines close one pool
) -> StorageCurveResult:
    """Gives a reservoir's area and volume at each level, from a DEM and a dam line."""

class PenstockLayoutResult(StudyResult):
    nodes: DataFrame  # Nodes
    penstock: DataFrame  # Penstock
    quantities: DataFrame  # Bill of quantities
    violations: DataFrame  # Violations
    cost: float | None  # Cost
    power: float | None  # Power (kW)
    flow: float | None  # Flow (L/s)
    gross_head: float | None  # Gross head (m)
    net_head: float | None  # Net head (m)
    length: float | None  # Pipe length (m)
    pipe_diameter: float | None  # Pipe diameter (m)
    nozzle_diameter: float | None  # Nozzle diameter (mm)
    node_count: int | None  # Number of nodes
    straight_length: float | None  # Length straight from node to node (m)
    proven: bool | None  # Proven optimal
    optimality: str | None  # What is proven
    gap: float | None  # Gap of a genetic algorithm to the exact search (%)
    violation_count: int | None  # Number of violations
    passes: bool | None  # Within every limit
    map_support: float | None  # Greatest support along the lines on the map (m)
    map_cut: float | None  # Greatest cut along the lines on the map (m)
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def penstock_layout(
    *,
    profile: _Table,  # Profile
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    chainage_column: str | int | None = None,  # Chainage column
    chainage_unit: Literal['auto', 'm', 'ft', 'ftUS', 'km'] | int = 'auto',  # Unit of the chainage
    elevation_column: str | int | None = None,  # Elevation column
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    flow_share: float | str = 50.0,  # Share of the flow that may be taken (%)
    max_support: float | str = 1.5,  # Highest support (m)
    max_excavation: float | str = 1.5,  # Deepest excavation (m)
    max_cost: float | str | None = None,  # Cost limit
    max_length: float | str | None = None,  # Length limit (m)
    max_loss: float | str | None = None,  # Head loss limit (%)
    velocity_limit: float | str | None = None,  # Velocity limit (m/s)
    diameter: float | str | None = None,  # Pipe diameter (m)
    diameters: Sequence[float] | str | None = None,  # Or a list of diameters (m)
    pipe_material: Literal['none', 'pvc', 'hdpe', 'steel'] | int = 'none',  # Or a shipped catalogue
    catalogue: _Table | None = None,  # Or your own catalogue
    max_diameter: float | str = 1.0,  # Widest pipe (m)
    nozzle: float | str | None = None,  # Nozzle diameter (mm)
    efficiency: float | str = 90.0,  # Efficiency (%)
    friction: float | str | None = None,  # Constant friction coefficient
    roughness: float | str = 0.01,  # Roughness (mm)
    minor_losses: Literal['with-catalogue', 'both', 'entrance', 'neither'] | int = 'with-catalogue',  # Entrance and bend losses
    entrance_loss: float | str = 0.5,  # Entrance loss (velocity heads)
    closure_time: float | str = 5.0,  # Valve closure time (s)
    max_velocity: float | str = 3.0,  # Velocity to warn of (m/s)
    gravity: float | str = 9.81,  # Gravity (m/s²)
    pipe_cost: float | str = 700.0,  # Pipe cost coefficient
    node_length: float | str = 50.0,  # Cost of a node, in metres of pipe
    support_price: float | str = 0.0,  # Price of supports, per metre of height
    support_spacing: float | str = 3.0,  # Spacing of supports (m)
    excavation_price: float | str = 0.0,  # Price of excavation, per cubic metre
    trench_width: float | str = 0.6,  # Trench width (m)
    stop_on_failure: bool = False,  # Fail if any feature fails
    specific_runoff: float | str | None = None,  # Or a specific runoff (L/s/km²)
    river_flow: float | str | None = None,  # River flow (L/s)
    line_price: float | str = 0.0,  # Price of the power line, per metre
    village: _Point | None = None,  # Village
    intake: _Point | None = None,  # Intake
    powerhouse: _Point | None = None,  # Powerhouse
    intake_chainage: float | str | None = None,  # Intake chainage (m)
    powerhouse_chainage: float | str | None = None,  # Powerhouse chainage (m)
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    dem: _Path | Raster | None = None,  # Elevation model (DEM)
    dem_z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the DEM's elevations
    objective: Literal['least-cost', 'least-length', 'most-power'] | int = 'least-cost',  # Objective
    min_power: float | str | None = None,  # Power needed (kW)
    ground: Literal['auto', 'curved', 'straight'] | int = 'auto',  # Ground between profile points
    grid_spacing: float | str | None = None,  # Search grid (m)
    seed: int | str = 0,  # Random seed
    population: int | str = 200,  # Population
    generations: int | str = 500,  # Generations
    crossover: float | str = 0.3,  # Chance of crossover
    mutation_step: float | str = 0.05,  # Largest mutation step
    node_removal: float | str = 0.2,  # Chance of removing a node
    tournament: int | str = 3,  # Tournament size
    method: Literal['exact', 'exact-on-points', 'milp', 'discrete-ga', 'continuous-ga'] | int = 'exact',  # Method
    time_limit: float | str = 120.0,  # Time limit of the MILP (s)
    node_chainages: Sequence[float] | str | None = None,  # Your own nodes (m)
) -> PenstockLayoutResult:
    """Places the intake, bends and powerhouse of a micro-hydro plant on a river profile."""

class PenstockFrontResult(StudyResult):
    output: DataFrame  # Front
    nodes: DataFrame  # Nodes
    penstock: DataFrame  # Penstock
    quantities: DataFrame  # Bill of quantities
    marginal_cost: float | None  # Marginal cost per kW
    ceiling: float | None  # Ceiling of the reach (kW)
    cost: float | None  # Cost
    power: float | None  # Power (kW)
    flow: float | None  # Flow (L/s)
    gross_head: float | None  # Gross head (m)
    net_head: float | None  # Net head (m)
    length: float | None  # Pipe length (m)
    pipe_diameter: float | None  # Pipe diameter (m)
    nozzle_diameter: float | None  # Nozzle diameter (mm)
    node_count: int | None  # Number of nodes
    straight_length: float | None  # Length straight from node to node (m)
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def penstock_front(
    *,
    profile: _Table,  # Profile
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    chainage_column: str | int | None = None,  # Chainage column
    chainage_unit: Literal['auto', 'm', 'ft', 'ftUS', 'km'] | int = 'auto',  # Unit of the chainage
    elevation_column: str | int | None = None,  # Elevation column
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    flow_share: float | str = 50.0,  # Share of the flow that may be taken (%)
    max_support: float | str = 1.5,  # Highest support (m)
    max_excavation: float | str = 1.5,  # Deepest excavation (m)
    max_cost: float | str | None = None,  # Cost limit
    max_length: float | str | None = None,  # Length limit (m)
    max_loss: float | str | None = None,  # Head loss limit (%)
    velocity_limit: float | str | None = None,  # Velocity limit (m/s)
    diameter: float | str | None = None,  # Pipe diameter (m)
    diameters: Sequence[float] | str | None = None,  # Or a list of diameters (m)
    pipe_material: Literal['none', 'pvc', 'hdpe', 'steel'] | int = 'none',  # Or a shipped catalogue
    catalogue: _Table | None = None,  # Or your own catalogue
    max_diameter: float | str = 1.0,  # Widest pipe (m)
    nozzle: float | str | None = None,  # Nozzle diameter (mm)
    efficiency: float | str = 90.0,  # Efficiency (%)
    friction: float | str | None = None,  # Constant friction coefficient
    roughness: float | str = 0.01,  # Roughness (mm)
    minor_losses: Literal['with-catalogue', 'both', 'entrance', 'neither'] | int = 'with-catalogue',  # Entrance and bend losses
    entrance_loss: float | str = 0.5,  # Entrance loss (velocity heads)
    closure_time: float | str = 5.0,  # Valve closure time (s)
    max_velocity: float | str = 3.0,  # Velocity to warn of (m/s)
    gravity: float | str = 9.81,  # Gravity (m/s²)
    pipe_cost: float | str = 700.0,  # Pipe cost coefficient
    node_length: float | str = 50.0,  # Cost of a node, in metres of pipe
    support_price: float | str = 0.0,  # Price of supports, per metre of height
    support_spacing: float | str = 3.0,  # Spacing of supports (m)
    excavation_price: float | str = 0.0,  # Price of excavation, per cubic metre
    trench_width: float | str = 0.6,  # Trench width (m)
    stop_on_failure: bool = False,  # Fail if any feature fails
    specific_runoff: float | str | None = None,  # Or a specific runoff (L/s/km²)
    river_flow: float | str | None = None,  # River flow (L/s)
    line_price: float | str = 0.0,  # Price of the power line, per metre
    village: _Point | None = None,  # Village
    intake: _Point | None = None,  # Intake
    powerhouse: _Point | None = None,  # Powerhouse
    intake_chainage: float | str | None = None,  # Intake chainage (m)
    powerhouse_chainage: float | str | None = None,  # Powerhouse chainage (m)
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    dem: _Path | Raster | None = None,  # Elevation model (DEM)
    dem_z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the DEM's elevations
    ground: Literal['auto', 'curved', 'straight'] | int = 'auto',  # Ground between profile points
    grid_spacing: float | str | None = None,  # Search grid (m)
    seed: int | str = 0,  # Random seed
    population: int | str = 300,  # Population
    generations: int | str = 200,  # Generations
    crossover: float | str = 0.3,  # Chance of crossover
    mutation_step: float | str = 0.05,  # Largest mutation step
    node_removal: float | str = 0.2,  # Chance of removing a node
    tournament: int | str = 2,  # Tournament size
    min_power: float | str | None = None,  # Power needed (kW)
    method: Literal['exact', 'discrete-nsga', 'continuous-nsga', 'exact-on-points'] | int = 'exact',  # Method
    pick_point: int | str | None = None,  # Point to lay out
    pick_power: float | str | None = None,  # Or the power to lay out (kW)
    levels: int | str = 40,  # Points of an exact front
) -> PenstockFrontResult:
    """Finds the least cost of every power that a reach can give."""

class PenstockCompareResult(StudyResult):
    output: DataFrame  # Comparison
    nodes: DataFrame  # Nodes
    penstock: DataFrame  # Penstock
    quantities: DataFrame  # Bill of quantities
    reference_power: float | None  # Power of the reference (kW)
    length_saved: float | None  # Pipe saved for the same power (m)
    power_gained: float | None  # Power gained with the same pipe (kW)
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def penstock_compare(
    *,
    profile: _Table,  # Profile
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    chainage_column: str | int | None = None,  # Chainage column
    chainage_unit: Literal['auto', 'm', 'ft', 'ftUS', 'km'] | int = 'auto',  # Unit of the chainage
    elevation_column: str | int | None = None,  # Elevation column
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    flow_share: float | str = 50.0,  # Share of the flow that may be taken (%)
    max_support: float | str = 1.5,  # Highest support (m)
    max_excavation: float | str = 1.5,  # Deepest excavation (m)
    max_cost: float | str | None = None,  # Cost limit
    max_length: float | str | None = None,  # Length limit (m)
    max_loss: float | str | None = None,  # Head loss limit (%)
    velocity_limit: float | str | None = None,  # Velocity limit (m/s)
    diameter: float | str | None = None,  # Pipe diameter (m)
    diameters: Sequence[float] | str | None = None,  # Or a list of diameters (m)
    pipe_material: Literal['none', 'pvc', 'hdpe', 'steel'] | int = 'none',  # Or a shipped catalogue
    catalogue: _Table | None = None,  # Or your own catalogue
    max_diameter: float | str = 1.0,  # Widest pipe (m)
    nozzle: float | str | None = None,  # Nozzle diameter (mm)
    efficiency: float | str = 90.0,  # Efficiency (%)
    friction: float | str | None = None,  # Constant friction coefficient
    roughness: float | str = 0.01,  # Roughness (mm)
    minor_losses: Literal['with-catalogue', 'both', 'entrance', 'neither'] | int = 'with-catalogue',  # Entrance and bend losses
    entrance_loss: float | str = 0.5,  # Entrance loss (velocity heads)
    closure_time: float | str = 5.0,  # Valve closure time (s)
    max_velocity: float | str = 3.0,  # Velocity to warn of (m/s)
    gravity: float | str = 9.81,  # Gravity (m/s²)
    pipe_cost: float | str = 700.0,  # Pipe cost coefficient
    node_length: float | str = 50.0,  # Cost of a node, in metres of pipe
    support_price: float | str = 0.0,  # Price of supports, per metre of height
    support_spacing: float | str = 3.0,  # Spacing of supports (m)
    excavation_price: float | str = 0.0,  # Price of excavation, per cubic metre
    trench_width: float | str = 0.6,  # Trench width (m)
    stop_on_failure: bool = False,  # Fail if any feature fails
    specific_runoff: float | str | None = None,  # Or a specific runoff (L/s/km²)
    river_flow: float | str | None = None,  # River flow (L/s)
    line_price: float | str = 0.0,  # Price of the power line, per metre
    village: _Point | None = None,  # Village
    intake: _Point | None = None,  # Intake
    powerhouse: _Point | None = None,  # Powerhouse
    intake_chainage: float | str | None = None,  # Intake chainage (m)
    powerhouse_chainage: float | str | None = None,  # Powerhouse chainage (m)
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    dem: _Path | Raster | None = None,  # Elevation model (DEM)
    dem_z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the DEM's elevations
    ground: Literal['auto', 'curved', 'straight'] | int = 'auto',  # Ground between profile points
    grid_spacing: float | str | None = None,  # Search grid (m)
    min_power: float | str | None = None,  # Power needed (kW)
    method: Literal['exact', 'exact-on-points'] | int = 'exact',  # Method
) -> PenstockCompareResult:
    """Shows what can be gained over an intake and powerhouse that were chosen on site."""

class PenstockRouteResult(StudyResult):
    nodes: DataFrame  # Nodes
    penstock: DataFrame  # Penstock
    quantities: DataFrame  # Bill of quantities
    violations: DataFrame  # Violations
    cost: float | None  # Cost
    power: float | None  # Power (kW)
    flow: float | None  # Flow (L/s)
    gross_head: float | None  # Gross head (m)
    net_head: float | None  # Net head (m)
    length: float | None  # Pipe length (m)
    pipe_diameter: float | None  # Pipe diameter (m)
    nozzle_diameter: float | None  # Nozzle diameter (mm)
    node_count: int | None  # Number of nodes
    straight_length: float | None  # Length straight from node to node (m)
    violation_count: int | None  # Number of violations
    passes: bool | None  # Within every limit
    optimality: str | None  # What is proven
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def penstock_route(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    river: _Table,  # River line
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    objective: Literal['least-cost', 'least-length', 'most-power'] | int = 'least-cost',  # Objective
    min_power: float | str | None = None,  # Power needed (kW)
    flow_share: float | str = 50.0,  # Share of the flow that may be taken (%)
    max_support: float | str = 1.5,  # Highest support (m)
    max_excavation: float | str = 1.5,  # Deepest excavation (m)
    max_cost: float | str | None = None,  # Cost limit
    max_length: float | str | None = None,  # Length limit (m)
    max_loss: float | str | None = None,  # Head loss limit (%)
    velocity_limit: float | str | None = None,  # Velocity limit (m/s)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    diameter: float | str | None = None,  # Pipe diameter (m)
    diameters: Sequence[float] | str | None = None,  # Or a list of diameters (m)
    pipe_material: Literal['none', 'pvc', 'hdpe', 'steel'] | int = 'none',  # Or a shipped catalogue
    catalogue: _Table | None = None,  # Or your own catalogue
    max_diameter: float | str = 1.0,  # Widest pipe (m)
    nozzle: float | str | None = None,  # Nozzle diameter (mm)
    efficiency: float | str = 90.0,  # Efficiency (%)
    friction: float | str | None = None,  # Constant friction coefficient
    roughness: float | str = 0.01,  # Roughness (mm)
    minor_losses: Literal['with-catalogue', 'both', 'entrance', 'neither'] | int = 'with-catalogue',  # Entrance and bend losses
    entrance_loss: float | str = 0.5,  # Entrance loss (velocity heads)
    closure_time: float | str = 5.0,  # Valve closure time (s)
    max_velocity: float | str = 3.0,  # Velocity to warn of (m/s)
    gravity: float | str = 9.81,  # Gravity (m/s²)
    pipe_cost: float | str = 700.0,  # Pipe cost coefficient
    node_length: float | str = 50.0,  # Cost of a node, in metres of pipe
    support_price: float | str = 0.0,  # Price of supports, per metre of height
    support_spacing: float | str = 3.0,  # Spacing of supports (m)
    excavation_price: float | str = 0.0,  # Price of excavation, per cubic metre
    trench_width: float | str = 0.6,  # Trench width (m)
    stop_on_failure: bool = False,  # Fail if any feature fails
    specific_runoff: float | str | None = None,  # Or a specific runoff (L/s/km²)
    river_flow: float | str | None = None,  # River flow (L/s)
    line_price: float | str = 0.0,  # Price of the power line, per metre
    village: _Point | None = None,  # Village
    intake: _Point | None = None,  # Intake
    powerhouse: _Point | None = None,  # Powerhouse
    intake_chainage: float | str | None = None,  # Intake chainage (m)
    powerhouse_chainage: float | str | None = None,  # Powerhouse chainage (m)
    excluded: _Table | None = None,  # Excluded areas
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    corridor: float | str = 200.0,  # Width of the corridor (m)
    max_bend: float | str | None = None,  # Sharpest bend (°)
) -> PenstockRouteResult:
    """Places the intake and powerhouse on a river, and the bends anywhere in a corridor along
    it."""

class PenstockCheckResult(StudyResult):
    nodes: DataFrame  # Nodes
    penstock: DataFrame  # Penstock
    quantities: DataFrame  # Bill of quantities
    violations: DataFrame  # Violations
    cost: float | None  # Cost
    power: float | None  # Power (kW)
    flow: float | None  # Flow (L/s)
    gross_head: float | None  # Gross head (m)
    net_head: float | None  # Net head (m)
    length: float | None  # Pipe length (m)
    pipe_diameter: float | None  # Pipe diameter (m)
    nozzle_diameter: float | None  # Nozzle diameter (mm)
    node_count: int | None  # Number of nodes
    straight_length: float | None  # Length straight from node to node (m)
    violation_count: int | None  # Number of violations
    passes: bool | None  # Within every limit
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def penstock_check(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    route: _Table,  # Route
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    objective: Literal['least-cost', 'least-length', 'most-power'] | int = 'least-cost',  # Objective
    min_power: float | str | None = None,  # Power needed (kW)
    flow_share: float | str = 50.0,  # Share of the flow that may be taken (%)
    max_support: float | str = 1.5,  # Highest support (m)
    max_excavation: float | str = 1.5,  # Deepest excavation (m)
    max_cost: float | str | None = None,  # Cost limit
    max_length: float | str | None = None,  # Length limit (m)
    max_loss: float | str | None = None,  # Head loss limit (%)
    velocity_limit: float | str | None = None,  # Velocity limit (m/s)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    diameter: float | str | None = None,  # Pipe diameter (m)
    diameters: Sequence[float] | str | None = None,  # Or a list of diameters (m)
    pipe_material: Literal['none', 'pvc', 'hdpe', 'steel'] | int = 'none',  # Or a shipped catalogue
    catalogue: _Table | None = None,  # Or your own catalogue
    max_diameter: float | str = 1.0,  # Widest pipe (m)
    nozzle: float | str | None = None,  # Nozzle diameter (mm)
    efficiency: float | str = 90.0,  # Efficiency (%)
    friction: float | str | None = None,  # Constant friction coefficient
    roughness: float | str = 0.01,  # Roughness (mm)
    minor_losses: Literal['with-catalogue', 'both', 'entrance', 'neither'] | int = 'with-catalogue',  # Entrance and bend losses
    entrance_loss: float | str = 0.5,  # Entrance loss (velocity heads)
    closure_time: float | str = 5.0,  # Valve closure time (s)
    max_velocity: float | str = 3.0,  # Velocity to warn of (m/s)
    gravity: float | str = 9.81,  # Gravity (m/s²)
    pipe_cost: float | str = 700.0,  # Pipe cost coefficient
    node_length: float | str = 50.0,  # Cost of a node, in metres of pipe
    support_price: float | str = 0.0,  # Price of supports, per metre of height
    support_spacing: float | str = 3.0,  # Spacing of supports (m)
    excavation_price: float | str = 0.0,  # Price of excavation, per cubic metre
    trench_width: float | str = 0.6,  # Trench width (m)
    stop_on_failure: bool = False,  # Fail if any feature fails
    specific_runoff: float | str | None = None,  # Or a specific runoff (L/s/km²)
    river_flow: float | str | None = None,  # River flow (L/s)
    line_price: float | str = 0.0,  # Price of the power line, per metre
    village: _Point | None = None,  # Village
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    river: _Table | None = None,  # River line
) -> PenstockCheckResult:
    """Works out the power and cost of a route that you drew or edited, and maps where it breaks a
    limit."""

class ScreenSitesResult(StudyResult):
    output: DataFrame  # Schemes
    count: int | None  # Number of schemes
    total_power: float | None  # Total power (kW)
    lines: DataFrame  # Power line and spillway
    waterway: DataFrame  # Waterway
    structures: DataFrame  # Structures

def screen_sites(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    specific_runoff: float,  # Specific runoff (L/s/km²)
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    more_dems: Sequence[_Path | Raster] | _Path | None = None,  # Other tiles of the DEM
    objective: Literal['least-cost', 'least-length', 'most-power'] | int = 'least-cost',  # Objective
    min_power: float | None = None,  # Power needed (kW)
    flow_share: float = 50.0,  # Share of the flow that may be taken (%)
    max_support: float = 1.5,  # Highest support (m)
    max_excavation: float = 1.5,  # Deepest excavation (m)
    max_cost: float | None = None,  # Cost limit
    max_length: float | None = None,  # Length limit (m)
    max_loss: float | None = None,  # Head loss limit (%)
    velocity_limit: float | None = None,  # Velocity limit (m/s)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    diameter: float | None = None,  # Pipe diameter (m)
    diameters: Sequence[float] | str | None = None,  # Or a list of diameters (m)
    pipe_material: Literal['none', 'pvc', 'hdpe', 'steel'] | int = 'none',  # Or a shipped catalogue
    catalogue: _Table | None = None,  # Or your own catalogue
    max_diameter: float = 1.0,  # Widest pipe (m)
    nozzle: float | None = None,  # Nozzle diameter (mm)
    efficiency: float = 90.0,  # Efficiency (%)
    friction: float | None = None,  # Constant friction coefficient
    roughness: float = 0.01,  # Roughness (mm)
    minor_losses: Literal['with-catalogue', 'both', 'entrance', 'neither'] | int = 'with-catalogue',  # Entrance and bend losses
    entrance_loss: float = 0.5,  # Entrance loss (velocity heads)
    closure_time: float = 5.0,  # Valve closure time (s)
    max_velocity: float = 3.0,  # Velocity to warn of (m/s)
    gravity: float = 9.81,  # Gravity (m/s²)
    pipe_cost: float = 700.0,  # Pipe cost coefficient
    node_length: float = 50.0,  # Cost of a node, in metres of pipe
    support_price: float = 0.0,  # Price of supports, per metre of height
    support_spacing: float = 3.0,  # Spacing of supports (m)
    excavation_price: float = 0.0,  # Price of excavation, per cubic metre
    trench_width: float = 0.6,  # Trench width (m)
    excluded: _Table | None = None,  # Excluded areas
    line_price: float = 0.0,  # Price of the power line, per metre
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    prices: _Table | None = None,  # Price table
    min_catchment: float = 1.0,  # Minimum catchment (km²)
    villages: _Table | None = None,  # Villages
    max_distance: float | None = None,  # Greatest distance to a village (m)
    ranking: Literal['pipe-price', 'whole-scheme'] | int = 'pipe-price',  # Rank by
    full_designs: int = 10,  # Number of full designs
    weir_height: float = 1.0,  # Height of the weir (m)
    flood_height: float = 2.0,  # Height of floods (m)
    max_hillside: float = 35.0,  # Steepest hillside for a canal (°)
    max_crossing: float = 50.0,  # Longest crossing under flood level (m)
    max_voltage_drop: float = 10.0,  # Greatest voltage drop (%)
    turbine: Literal['francis', 'kaplan', 'propeller', 'pelton', 'turgo', 'cross-flow'] | int | None = None,  # Turbine
    lining: Literal['concrete', 'masonry', 'dry-stone', 'clay'] | int = 'concrete',  # Lining of the canal
    frequency: float = 50.0,  # Frequency (Hz)
    voltage: float = 400.0,  # Voltage between phases (V)
) -> ScreenSitesResult:
    """Finds the best micro-hydro scheme on every reach of a DEM, and ranks them by cost per kW."""

class ImportFlowsResult(StudyResult):
    output: DataFrame  # Clean record
    gap_table: DataFrame  # Gaps
    suspect_table: DataFrame  # Suspect values
    mean_flow: float | None  # Mean flow (m³/s)
    steps: int | None  # Time steps, with those of gaps
    missing_steps: int | None  # Time steps with no value in the file
    complete_years: int | None  # Years with no gap
    suspects: int | None  # Places with suspect values
    first_day: str | None  # First day of the record
    last_day: str | None  # Last day of the record

def import_flows(
    *,
    inflow: _Table,  # Flow file
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'existing',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    station: str | int | None = None,  # Station
    start_date: str | int | None = None,  # First date (year-month-day)
    end_date: str | int | None = None,  # Last date (year-month-day)
    missing_code: str | int | None = None,  # Codes for a missing value
    water_year_start: Literal['auto', 'jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'] | int = 'auto',  # First month of the water year
) -> ImportFlowsResult:
    """Turns an agency's or a logger's file into a clean flow record, and checks it."""

class AnalyseFlowsResult(StudyResult):
    output: DataFrame  # Duration curve
    months: DataFrame  # Monthly statistics
    tests: DataFrame  # Tests
    droughts: DataFrame  # Droughts
    mean_flow: float | None  # Mean flow (m³/s)
    q50: float | None  # Flow exceeded 50% of the time (m³/s)
    q90: float | None  # Flow exceeded 90% of the time (m³/s)
    q95: float | None  # Flow exceeded 95% of the time (m³/s)
    annual_volume: float | None  # Mean volume of the whole years (hm³)
    variation: float | None  # Coefficient of variation of the years
    skew: float | None  # Skew of the years
    hurst: float | None  # Hurst coefficient
    trend: float | None  # Trend (hm³ a year, each year)
    steps: int | None  # Time steps

def analyse_flows(
    *,
    inflow: _Table,  # Flow record
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
) -> AnalyseFlowsResult:
    """Gives a flow record's statistics, duration curve and droughts, and tests it."""

class TransferFlowsResult(StudyResult):
    output: DataFrame  # Flows at the site
    mean_flow: float | None  # Mean flow at the site (m³/s)
    factor: float | None  # Factor of the first gauge

def transfer_flows(
    *,
    inflow: _Table,  # Gauge's record
    gauge_area: float,  # Gauge's catchment (km²)
    site_area: float,  # Site's catchment (km²)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    gauge_rain: float | None = None,  # Gauge's rainfall (mm a year)
    site_rain: float | None = None,  # Site's rainfall (mm a year)
    weight: float = 1.0,  # Gauge's weight
    inflow_2: _Table | None = None,  # Gauge 2: record
    gauge_area_2: float | None = None,  # Gauge 2: catchment (km²)
    gauge_rain_2: float | None = None,  # Gauge 2: rainfall (mm a year)
    weight_2: float = 1.0,  # Gauge 2: weight
    inflow_3: _Table | None = None,  # Gauge 3: record
    gauge_area_3: float | None = None,  # Gauge 3: catchment (km²)
    gauge_rain_3: float | None = None,  # Gauge 3: rainfall (mm a year)
    weight_3: float = 1.0,  # Gauge 3: weight
) -> TransferFlowsResult:
    """Estimates the flows at a site from a gauge nearby, by catchment area and rainfall."""

class SyntheticFlowsResult(StudyResult):
    output: DataFrame  # Synthetic flows
    mean_flow: float | None  # Mean synthetic flow (m³/s)

def synthetic_flows(
    *,
    inflow: _Table,  # Flow record
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    seed: int = 0,  # Random seed
    generator: Literal['years-first', 'thomas-fiering'] | int = 'years-first',  # Model of synthetic flows
    years: int = 50,  # Years
    records: int = 1,  # Records
    distribution: Literal['gamma', 'log-normal'] | int = 'gamma',  # Distribution
) -> SyntheticFlowsResult:
    """Makes flow records that are as likely as the real one."""

class NetEvaporationResult(StudyResult):
    output: DataFrame  # Net evaporation
    net_evaporation: float | None  # Net evaporation (mm a year)

def net_evaporation(
    *,
    climate: _Table,  # Climate table
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    method: Literal['pan', 'weather'] | int = 'pan',  # Method
    pan: Literal['class-a', 'sunken-screened', 'colorado', 'bpi', 'australian', 'piche'] | int = 'class-a',  # Pan
    rain: _Table | None = None,  # Rain
    pan_factor: float | None = None,  # Pan factor
    rain_factor: float = 1.0,  # Rain factor
    wind_height: float = 2.0,  # Height of the wind gauge (m)
) -> NetEvaporationResult:
    """Works out a reservoir's evaporation less the rain on it, for Reservoir operation."""

class DesignFloodResult(StudyResult):
    output: DataFrame  # Floods
    hydrograph: DataFrame  # Design hydrograph
    maxima: DataFrame  # Annual maxima
    design_flood: float | None  # Peak of the design flood (m³/s)
    lower_limit: float | None  # Its lower confidence limit (m³/s)
    upper_limit: float | None  # Its upper confidence limit (m³/s)
    flood_volume: float | None  # Volume of the design hydrograph (hm³)
    factor: float | None  # Peak factor used
    years: int | None  # Years used

def design_flood(
    *,
    inflow: _Table,  # Daily flows or annual peaks
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    flow_unit: Literal['auto', 'm3/s', 'L/s', 'ft3/s'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    record_kind: Literal['auto', 'daily', 'peaks'] | int = 'auto',  # The table holds
    return_period: float = 100.0,  # Return period (years)
    distribution: Literal['gev', 'gumbel', 'log-pearson'] | int = 'gev',  # Distribution
    confidence: float = 90.0,  # Confidence (%)
    catchment: float | None = None,  # Catchment area (km²)
    peak_factor: float | None = None,  # Peak factor
    time_to_peak: float | None = None,  # Time to peak (hours)
    water_year_start: Literal['auto', 'jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'] | int = 'auto',  # First month of the water year
    seed: int = 0,  # Random seed
) -> DesignFloodResult:
    """Finds the flood of a return period from a river's annual maxima, with its uncertainty."""

class ReservoirOperationResult(StudyResult):
    output: DataFrame  # Operation
    pools: DataFrame  # Pools
    firm_energy: float | None  # Firm energy (GWh per year)
    secondary_energy: float | None  # Secondary energy (GWh per year)
    total_energy: float | None  # Total energy (GWh per year)
    balance_error: float | None  # Closing error of the water balance (m³)
    monthly_target: float | None  # Mean monthly target (GWh)
    mean_demand: float | None  # Mean water demand (m³/s)
    plant_factor: float | None  # Plant factor
    start_level: float | None  # Initial level (m)
    reliability: float | None  # Reliability by occurrence (%)
    duration_reliability: float | None  # Reliability by duration (%)
    volume_reliability: float | None  # Reliability by volume (%)
    resilience: float | None  # Resilience
    vulnerability: float | None  # Vulnerability (%)
    failed_criteria: int | None  # Deficit criteria failed
    firm_energy_p90: float | None  # Firm energy reached by 90% of synthetic records (GWh per year)
    rule: DataFrame  # Operating rule
    firm_power: float | None  # Firm power at the reliability chosen (MW)
    revenue: float | None  # Revenue per year
    foresight_energy: float | None  # Most energy with foresight (GWh per year)
    foresight_revenue: float | None  # Most revenue per year with foresight
    short_steps: int | None  # Steps short of the minimum release
    highest_tailwater: float | None  # Highest tailwater level (m)

def reservoir_operation(
    *,
    inflow: _Table,  # Inflow record
    curve: _Table,  # Storage curve
    max_level: float,  # Maximum level (m)
    min_level: float,  # Minimum operating level (m)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    curve_units: Literal['auto', 'm2-m3', 'km2-hm3', 'ha-hm3', 'ha-1000m3'] | int = 'auto',  # Units of the storage curve
    evaporation: _Table | None = None,  # Evaporation
    ecological_flow: float = 0.0,  # Ecological flow (% of inflow)
    ecological_minimum: float | None = None,  # Least ecological flow (m³/s)
    minimum_release: float | None = None,  # Minimum release (m³/s)
    upstream: _Table | None = None,  # Operation of the dam above
    transfer: _Table | None = None,  # Inflow from other basins
    rain: _Table | None = None,  # Rain on the pool
    seepage: float | None = None,  # Seepage (mm per day)
    rule_curve: _Table | None = None,  # Rule curve
    time_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step
    balance: Literal['cfe', 'fao'] | int = 'cfe',  # Water balance
    tailwater: float | None = None,  # Tailwater level (m)
    efficiency: float = 85.0,  # Overall efficiency (%)
    deficit: float = 5.0,  # Deficit allowed (%)
    initial_level: float | None = None,  # Initial level (m)
    design_head: float | None = None,  # Design head (m)
    flow_limit: Literal['root-of-head', 'design-flow'] | int = 'design-flow',  # Greatest flow below the design head
    head_loss: float = 0.0,  # Head loss (% of gross head)
    tailwater_curve: _Table | None = None,  # Tailwater rating curve
    efficiency_curve: _Table | None = None,  # Efficiency curve
    load_pattern: _Table | None = None,  # Monthly load pattern
    demand: _Table | None = None,  # Demand schedule
    policy: Literal['firm-energy', 'constant-release', 'demand-schedule', 'constant-power', 'most-energy'] | int = 'firm-energy',  # Policy
    release: float | None = None,  # Constant release (m³/s)
    power: float | None = None,  # Constant power (MW)
    firm_reliability: float | None = None,  # Reliability of the firm power (%)
    price: float | None = None,  # Price of a MWh
    firm_price: float | None = None,  # Price of a firm MWh
    prices: _Table | None = None,  # Prices by month
    seed: int = 0,  # Random seed
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    dam: _Table | None = None,  # Dam line
    pool_point: _Point | None = None,  # Pool point
    dem: _Path | Raster | None = None,  # Elevation model (DEM)
    installed_power: float | None = None,  # Installed power (MW)
    records: int = 0,  # Synthetic records
    foresight: bool = True,  # Find the bound with foresight
) -> ReservoirOperationResult:
    """Runs a reservoir through a flow record, and gives its firm and secondary energy."""

class InstalledPowerResult(StudyResult):
    output: DataFrame  # Energy by power
    band_from: float | None  # Power at a plant factor of 0.6 (MW)
    band_to: float | None  # Power at a plant factor of 0.4, or the useful power if less (MW)
    useful_power: float | None  # Useful power: more adds no energy (MW)

def installed_power(
    *,
    inflow: _Table,  # Inflow record
    curve: _Table,  # Storage curve
    max_level: float,  # Maximum level (m)
    min_level: float,  # Minimum operating level (m)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    curve_units: Literal['auto', 'm2-m3', 'km2-hm3', 'ha-hm3', 'ha-1000m3'] | int = 'auto',  # Units of the storage curve
    evaporation: _Table | None = None,  # Evaporation
    ecological_flow: float = 0.0,  # Ecological flow (% of inflow)
    ecological_minimum: float | None = None,  # Least ecological flow (m³/s)
    minimum_release: float | None = None,  # Minimum release (m³/s)
    upstream: _Table | None = None,  # Operation of the dam above
    transfer: _Table | None = None,  # Inflow from other basins
    rain: _Table | None = None,  # Rain on the pool
    seepage: float | None = None,  # Seepage (mm per day)
    rule_curve: _Table | None = None,  # Rule curve
    time_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step
    balance: Literal['cfe', 'fao'] | int = 'cfe',  # Water balance
    tailwater: float | None = None,  # Tailwater level (m)
    efficiency: float = 85.0,  # Overall efficiency (%)
    deficit: float = 5.0,  # Deficit allowed (%)
    initial_level: float | None = None,  # Initial level (m)
    design_head: float | None = None,  # Design head (m)
    flow_limit: Literal['root-of-head', 'design-flow'] | int = 'design-flow',  # Greatest flow below the design head
    head_loss: float = 0.0,  # Head loss (% of gross head)
    tailwater_curve: _Table | None = None,  # Tailwater rating curve
    efficiency_curve: _Table | None = None,  # Efficiency curve
    load_pattern: _Table | None = None,  # Monthly load pattern
    demand: _Table | None = None,  # Demand schedule
    policy: Literal['firm-energy', 'constant-release', 'demand-schedule', 'constant-power', 'most-energy'] | int = 'firm-energy',  # Policy
    release: float | None = None,  # Constant release (m³/s)
    power: float | None = None,  # Constant power (MW)
    firm_reliability: float | None = None,  # Reliability of the firm power (%)
    price: float | None = None,  # Price of a MWh
    firm_price: float | None = None,  # Price of a firm MWh
    prices: _Table | None = None,  # Prices by month
    power_from: float | None = None,  # First power (MW)
    power_to: float | None = None,  # Last power (MW)
    power_step: float | None = None,  # Power step (MW)
) -> InstalledPowerResult:
    """Shows how firm and secondary energy grow with the power installed at a reservoir."""

class StorageSizingResult(StudyResult):
    output: DataFrame  # Capacities
    yield_curve: DataFrame  # Storage–yield curve
    sequent_peak: float | None  # Capacity by sequent peak (hm³)
    simulated: float | None  # Capacity by simulation (hm³)
    stochastic: float | None  # Capacity from synthetic records (hm³)
    yield_: float | None  # Mean demand that the capacity meets (m³/s)
    reserve: float | None  # Storage kept for the stricter demand (hm³)
    stochastic_lower: float | None  # Lower sampling limit of the synthetic capacity (hm³)
    stochastic_upper: float | None  # Upper sampling limit of the synthetic capacity (hm³)

def storage_sizing(
    *,
    inflow: _Table,  # Inflow record
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    curve_units: Literal['auto', 'm2-m3', 'km2-hm3', 'ha-hm3', 'ha-1000m3'] | int = 'auto',  # Units of the storage curve
    evaporation: _Table | None = None,  # Evaporation
    demand: _Table | None = None,  # Demand schedule
    seed: int = 0,  # Random seed
    generator: Literal['years-first', 'thomas-fiering'] | int = 'years-first',  # Model of synthetic flows
    draft: float | None = None,  # Draft (% of mean flow)
    failure: float = 5.0,  # Chance of failure (%)
    capacity: float | None = None,  # Capacity to try (hm³)
    second_draft: float | None = None,  # Second demand (% of mean flow)
    second_failure: float = 1.0,  # Its chance of failure (%)
    curve: _Table | None = None,  # Storage curve
    min_level: float | None = None,  # Minimum operating level (m)
    records: int = 1000,  # Synthetic records
    years: int = 50,  # Life of the reservoir (years)
) -> StorageSizingResult:
    """Finds the active storage that a demand needs, by the usual methods side by side."""

class FloodRoutingResult(StudyResult):
    output: DataFrame  # Routed flood
    peak_outflow: float | None  # Peak outflow (m³/s)
    peak_level: float | None  # Highest level (m)
    peak_inflow: float | None  # Peak inflow (m³/s)
    surcharge: float | None  # Rise over the crest (m)
    balance_error: float | None  # Error of the water balance (m³)

def flood_routing(
    *,
    curve: _Table,  # Storage curve
    hydrograph: _Table,  # Flood hydrograph
    crest_level: float,  # Level of the spillway's crest (m)
    crest_length: float,  # Length of the crest (m)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    flow_unit: Literal['auto', 'm3/s', 'L/s', 'ft3/s'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    curve_units: Literal['auto', 'm2-m3', 'km2-hm3', 'ha-hm3', 'ha-1000m3'] | int = 'auto',  # Units of the storage curve
    coefficient: float = 2.0,  # Discharge coefficient
) -> FloodRoutingResult:
    """Passes a flood through a full reservoir, and finds its highest level and outflow."""

class DamHeightResult(StudyResult):
    output: DataFrame  # Top levels
    pools: DataFrame  # Pools
    structure: DataFrame  # Dam
    best_level: float | None  # Best top level (m)
    dam_height: float | None  # Dam height (m)
    min_level: float | None  # Minimum operating level (m)
    best_head: float | None  # Design head (m)
    best_flow: float | None  # Design flow (m³/s)
    capacity: float | None  # Capacity (kW)
    energy: float | None  # Energy (MWh per year)
    investment: float | None  # Investment
    npv: float | None  # NPV
    summary: DataFrame  # Summary by feature
    failed: int | None  # Features that failed

def dam_height(
    *,
    dem: _Path | Raster,  # Elevation model (DEM)
    inflow: _Table,  # Inflow record
    dam: _Table,  # Dam line
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    turbine: Literal['francis', 'kaplan', 'propeller', 'pelton', 'turgo', 'cross-flow'] | int | None = None,  # Turbine
    limits: Literal['suppliers', 'cuba', 'narrow', 'wide', 'supplier-a', 'supplier-b', 'supplier-c'] | int = 'suppliers',  # Source of the head limits
    max_ratio: float | str | None = None,  # Highest head ÷ design head
    min_ratio: float | str | None = None,  # Lowest head ÷ design head
    flow_limit: Literal['root-of-head', 'design-flow'] | int = 'root-of-head',  # Greatest flow below the design head
    units: int | str = 2,  # Number of units
    least_flow: float | str | None = None,  # Least flow of a unit (%)
    efficiencies: _Table | None = None,  # Supplier's efficiency table
    efficiency_change: float | str = 0.0,  # Change to the turbine's efficiency (points)
    maker_coefficient: float | str = 4.5,  # Manufacturer's coefficient
    jets: int | str = 2,  # Jets
    generator: float | str = 94.8,  # Generator efficiency (%)
    gearbox_loss: float | str = 0.0,  # Gearbox or belt loss (%)
    transformer_loss: float | str = 3.0,  # Transformer loss (%)
    availability: float | str = 96.0,  # Availability (%)
    tariff: float | str = 100.0,  # Value of a MWh
    discount_rate: float | str = 7.0,  # Discount rate (%)
    life: int | str = 30,  # Life (years)
    staff: float | str = 0.0,  # Staff per year
    maintenance: float | str = 0.0,  # Maintenance per MWh
    upkeep: float | str = 2.5,  # Upkeep per year (%)
    overhaul: float | str = 10.0,  # Cost of an overhaul (%)
    overhaul_years: int | str = 10,  # Years between overhauls
    debt: float | str = 0.0,  # Share borrowed (%)
    interest: float | str = 6.0,  # Interest (%)
    grace_years: int | str = 0,  # Years of grace
    loan_years: int | str = 15,  # Term of the loan (years)
    tax: float | str = 0.0,  # Tax on profit (%)
    holiday_years: int | str = 0,  # Tax holiday (years)
    depreciation_years: int | str = 20,  # Depreciation (years)
    inflation: float | str = 0.0,  # Inflation of costs (%)
    escalation: float | str = 0.0,  # Rise in the tariff (%)
    evaporation: _Table | None = None,  # Evaporation
    ecological_flow: float | str = 0.0,  # Ecological flow (% of inflow)
    minimum_release: float | str | None = None,  # Minimum release (m³/s)
    time_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step
    deficit: float | str = 5.0,  # Deficit allowed (%)
    tailwater: float | str | None = None,  # Tailwater level (m)
    head_loss: float | str = 3.0,  # Head loss (% of gross head)
    secondary_tariff: float | str | None = None,  # Value of a MWh of secondary energy
    price_factor: float | str = 1.0,  # Price factor of the costs by size
    equipment_price_kw: float | str | None = None,  # Price of the equipment per kW
    civil_cost_kw: float | str | None = None,  # Cost of the civil works per kW
    other_costs: float | str = 0.0,  # Other costs
    catchment: float | str | None = None,  # Catchment area (km²)
    design_flood: float | str | None = None,  # Peak of the design flood (m³/s)
    time_to_peak: float | str | None = None,  # Time to the flood's peak (h)
    return_period: float | str = 10000.0,  # Return period of the design flood (years)
    sediment_yield: float | str = 150.0,  # Sediment yield (t per km² per year)
    sediment_density: float | str = 1.2,  # Dry density of the sediment (t/m³)
    sediment_years: int | str = 50,  # Life of the reservoir (years)
    dam_type: Literal['cheaper', 'embankment', 'gravity'] | int = 'cheaper',  # Type of dam
    fill_price: float | str = 10.0,  # Price of 1 m³ of embankment
    concrete_price: float | str = 170.0,  # Price of 1 m³ of mass concrete
    spillway_price: float | str = 700.0,  # Price of 1 m³ of the spillway's concrete
    excavation_price: float | str = 8.0,  # Price of 1 m³ of excavation
    land_price: float | str = 5000.0,  # Price of 1 ha of flooded land
    overheads: float | str = 50.0,  # Overheads of the dam and spillway (%)
    upstream_slope: float | str = 3.0,  # Upstream slope of an embankment
    downstream_slope: float | str = 2.5,  # Downstream slope of an embankment
    gravity_slope: float | str = 0.85,  # Downstream slope of a gravity dam
    crest_width: float | str | None = None,  # Crest width (m)
    stripping: float | str = 2.0,  # Depth of the foundation (m)
    spillway_length: float | str | None = None,  # Length of the spillway (m)
    spillway_coefficient: float | str = 2.0,  # Discharge coefficient of the spillway
    wind_speed: float | str = 100.0,  # Wind speed (km/h)
    freeboard: float | str | None = None,  # Freeboard (m)
    stop_on_failure: bool = False,  # Fail if any feature fails
    separate: bool = False,  # Take each feature on its own
    name_field: str | int | None = None,  # Field with the names
    pool_point: _Point | None = None,  # Pool point
    level_from: float | str | None = None,  # Lowest top level (m)
    level_to: float | str | None = None,  # Highest top level (m)
    level_step: float | str | None = None,  # Step between top levels (m)
) -> DamHeightResult:
    """Finds how high to build a dam, from a DEM, a dam line and an inflow record."""

class DesignHeadResult(StudyResult):
    output: DataFrame  # Design heads
    pools: DataFrame  # Pools
    design_head: float | None  # Design head (m)
    captured: float | None  # Σ Hn·Δt, in the table's unit of time
    mean_head: float | None  # Mean head (m)
    optimum_from: float | None  # Lowest optimal head (m)
    optimum_to: float | None  # Highest optimal head (m)
    lowest_level: float | None  # Level of the pool at the lowest head (m)
    design_level: float | None  # Level of the pool at the design head (m)
    highest_level: float | None  # Level of the pool at the highest head (m)

def design_head(
    *,
    heads: _Table,  # Net heads
    turbine: Literal['francis', 'kaplan', 'propeller', 'pelton', 'turgo', 'cross-flow'] | int = 'francis',  # Turbine
    limits: Literal['suppliers', 'cuba', 'narrow', 'wide', 'supplier-a', 'supplier-b', 'supplier-c'] | int = 'suppliers',  # Source of the head limits
    max_ratio: float | None = None,  # Highest head ÷ design head
    min_ratio: float | None = None,  # Lowest head ÷ design head
    head_column: str | int | None = None,  # Head column
    duration_column: str | int | None = None,  # Duration column
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    z_unit: Literal['auto', 'm', 'ft', 'ftUS'] | int = 'auto',  # Unit of the elevations
    band: int = 1,  # Band
    zero_is_ground: bool = False,  # Cells at exactly 0 are always ground
    repair_dem: bool = True,  # Repair small voids, seams and spikes
    dam: _Table | None = None,  # Dam line
    pool_point: _Point | None = None,  # Pool point
    dem: _Path | Raster | None = None,  # Elevation model (DEM)
    tailwater: float | None = None,  # Tailwater level (m)
    head_loss: float | None = None,  # Head loss (% of gross head)
    own_head: float | None = None,  # Your design head (m)
    classes: int = 12,  # Classes of the histogram
) -> DesignHeadResult:
    """Finds the design head at which a turbine makes most of a reservoir's changing head."""

class PlantEvaluationResult(StudyResult):
    output: DataFrame  # Operation
    cash_flow: DataFrame  # Cash flow
    plant: DataFrame  # Plant
    sensitivity: DataFrame  # Sensitivity
    comparison: DataFrame  # Offers compared
    capacity: float | None  # Capacity (kW)
    energy: float | None  # Energy (MWh per year)
    investment: float | None  # Investment
    npv: float | None  # Net present value
    irr: float | None  # Internal rate of return (%)
    payback: float | None  # Payback (years)
    levelised_cost: float | None  # Levelised cost of a MWh
    acid_npv: float | None  # NPV with the worst five years first
    acid_likelihood: float | None  # Chance of so poor a start (%)
    suitable: bool | None  # The turbine suits the head and flow

def plant_evaluation(
    *,
    series: _Table,  # Flows and heads
    design_head: float,  # Design head (m)
    design_flow: float,  # Design flow (m³/s)
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    head_column: str | int | None = None,  # Head column
    duration_column: str | int | None = None,  # Duration column
    loss_method: Literal['auto', 'hazen-williams', 'manning', 'darcy-weisbach', 'percentage', 'coefficient'] | int = 'auto',  # Head loss
    conduits: _Table | None = None,  # Conduit table
    loss_coefficient: float | None = None,  # Loss coefficient k (s²/m⁵)
    loss_percent: float = 3.0,  # Percentage loss (%)
    loss_flow: float | None = None,  # Reference flow of that loss (m³/s)
    loss_head: float | None = None,  # Reference net head of that loss (m)
    gross_head: float | None = None,  # Gross head (m)
    reserved_flow: float = 0.0,  # Flow left in the river (m³/s)
    min_gross_head: float = 0.0,  # Least gross head (m)
    adjusted_flow: float | None = None,  # Run smaller flows at (m³/s)
    min_hours: float = 8.0,  # Fewest hours per day
    max_hours: float = 24.0,  # Most hours per day
    turbine: Literal['francis', 'kaplan', 'propeller', 'pelton', 'turgo', 'cross-flow'] | int = 'francis',  # Turbine
    limits: Literal['suppliers', 'cuba', 'narrow', 'wide', 'supplier-a', 'supplier-b', 'supplier-c'] | int = 'suppliers',  # Source of the head limits
    max_ratio: float | None = None,  # Highest head ÷ design head
    min_ratio: float | None = None,  # Lowest head ÷ design head
    flow_limit: Literal['root-of-head', 'design-flow'] | int = 'root-of-head',  # Greatest flow below the design head
    units: int = 1,  # Number of units
    least_flow: float | None = None,  # Least flow of a unit (%)
    efficiencies: _Table | None = None,  # Supplier's efficiency table
    efficiency_change: float = 0.0,  # Change to the turbine's efficiency (points)
    maker_coefficient: float = 4.5,  # Manufacturer's coefficient
    jets: int = 2,  # Jets
    generator: float = 94.8,  # Generator efficiency (%)
    gearbox_loss: float = 0.0,  # Gearbox or belt loss (%)
    transformer_loss: float = 3.0,  # Transformer loss (%)
    availability: float = 96.0,  # Availability (%)
    cost_model: Literal['cost-curve', 'whole-project', 'powerhouse', 'us-new-site', 'us-existing-dam'] | int = 'cost-curve',  # Costs that you do not give
    price_factor: float = 1.0,  # Price factor of the costs by size
    equipment_price: float | None = None,  # Quoted price of the equipment
    civil_cost: float | None = None,  # Cost of the civil works
    equipment_price_kw: float | None = None,  # Price of the equipment per kW
    civil_cost_kw: float | None = None,  # Cost of the civil works per kW
    preliminary_cost: float = 0.0,  # Studies and permits
    working_capital: float = 5.0,  # Working capital (%)
    cost_curves: _Table | None = None,  # Cost curve table
    cost_curve: str | int | None = None,  # Cost curve
    exchange_rate: float = 1.13,  # Exchange rate of the cost curve
    margin: float = 20.0,  # Importer's margin (%)
    extra_unit_cost: float = 0.0,  # Cost of each extra unit (%)
    offers: _Table | None = None,  # Suppliers' offers
    tariff: float = 100.0,  # Value of a MWh
    discount_rate: float = 7.0,  # Discount rate (%)
    life: int = 30,  # Life (years)
    staff: float = 0.0,  # Staff per year
    maintenance: float = 0.0,  # Maintenance per MWh
    upkeep: float = 2.5,  # Upkeep per year (%)
    overhaul: float = 10.0,  # Cost of an overhaul (%)
    overhaul_years: int = 10,  # Years between overhauls
    debt: float = 0.0,  # Share borrowed (%)
    interest: float = 6.0,  # Interest (%)
    grace_years: int = 0,  # Years of grace
    loan_years: int = 15,  # Term of the loan (years)
    tax: float = 0.0,  # Tax on profit (%)
    holiday_years: int = 0,  # Tax holiday (years)
    depreciation_years: int = 20,  # Depreciation (years)
    inflation: float = 0.0,  # Inflation of costs (%)
    escalation: float = 0.0,  # Rise in the tariff (%)
    site: _Point | None = None,  # Site
) -> PlantEvaluationResult:
    """Finds the energy and the value of a plant of a given design head and flow."""

class PlantOptimizationResult(StudyResult):
    output: DataFrame  # Operation
    cash_flow: DataFrame  # Cash flow
    plant: DataFrame  # Plant
    sensitivity: DataFrame  # Sensitivity
    comparison: DataFrame  # Offers compared
    capacity: float | None  # Capacity (kW)
    energy: float | None  # Energy (MWh per year)
    investment: float | None  # Investment
    npv: float | None  # Net present value
    irr: float | None  # Internal rate of return (%)
    payback: float | None  # Payback (years)
    levelised_cost: float | None  # Levelised cost of a MWh
    acid_npv: float | None  # NPV with the worst five years first
    acid_likelihood: float | None  # Chance of so poor a start (%)
    suitable: bool | None  # The turbine suits the head and flow
    candidates: DataFrame  # Designs compared
    best_head: float | None  # Design head (m)
    best_flow: float | None  # Design flow (m³/s)
    best_turbine: int | None  # Turbine, numbered as in the list
    best_units: int | None  # Number of units
    gain: float | None  # Gain over the customary design (%)

def plant_optimization(
    *,
    series: _Table,  # Flows and heads
    decimal_mark: Literal['auto', 'point', 'comma'] | int = 'auto',  # Decimal mark
    sheet: str | int | None = None,  # Sheet
    encoding: Literal['auto', 'utf-8', 'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'koi8-r', 'dos-850', 'dos-437', 'dos-852', 'dos-866', 'mac-roman', 'gbk', 'big5', 'shift-jis', 'euc-kr'] | int = 'auto',  # Encoding of text files
    gaps: Literal['stop', 'fill', 'longest', 'existing'] | int = 'stop',  # Gaps in the record
    date_order: Literal['auto', 'day-first', 'month-first'] | int = 'auto',  # Date order
    row_step: Literal['auto', 'day', 'month', 'year'] | int = 'auto',  # Time step of rows without dates
    flow_unit: Literal['auto', 'm3/s', 'hm3', 'L/s', 'ft3/s', '1000m3', 'm3', '1e8m3', 'acre-ft'] | int = 'auto',  # Flow unit
    flow_column: str | int | None = None,  # Flow column
    head_column: str | int | None = None,  # Head column
    duration_column: str | int | None = None,  # Duration column
    loss_method: Literal['auto', 'hazen-williams', 'manning', 'darcy-weisbach', 'percentage', 'coefficient'] | int = 'auto',  # Head loss
    conduits: _Table | None = None,  # Conduit table
    loss_coefficient: float | None = None,  # Loss coefficient k (s²/m⁵)
    loss_percent: float = 3.0,  # Percentage loss (%)
    loss_flow: float | None = None,  # Reference flow of that loss (m³/s)
    loss_head: float | None = None,  # Reference net head of that loss (m)
    gross_head: float | None = None,  # Gross head (m)
    reserved_flow: float = 0.0,  # Flow left in the river (m³/s)
    min_gross_head: float = 0.0,  # Least gross head (m)
    adjusted_flow: float | None = None,  # Run smaller flows at (m³/s)
    min_hours: float = 8.0,  # Fewest hours per day
    max_hours: float = 24.0,  # Most hours per day
    turbine: Literal['francis', 'kaplan', 'propeller', 'pelton', 'turgo', 'cross-flow'] | int = 'francis',  # Turbine
    limits: Literal['suppliers', 'cuba', 'narrow', 'wide', 'supplier-a', 'supplier-b', 'supplier-c'] | int = 'suppliers',  # Source of the head limits
    max_ratio: float | None = None,  # Highest head ÷ design head
    min_ratio: float | None = None,  # Lowest head ÷ design head
    flow_limit: Literal['root-of-head', 'design-flow'] | int = 'root-of-head',  # Greatest flow below the design head
    units: int = 1,  # Number of units
    least_flow: float | None = None,  # Least flow of a unit (%)
    efficiencies: _Table | None = None,  # Supplier's efficiency table
    efficiency_change: float = 0.0,  # Change to the turbine's efficiency (points)
    maker_coefficient: float = 4.5,  # Manufacturer's coefficient
    jets: int = 2,  # Jets
    generator: float = 94.8,  # Generator efficiency (%)
    gearbox_loss: float = 0.0,  # Gearbox or belt loss (%)
    transformer_loss: float = 3.0,  # Transformer loss (%)
    availability: float = 96.0,  # Availability (%)
    cost_model: Literal['cost-curve', 'whole-project', 'powerhouse', 'us-new-site', 'us-existing-dam'] | int = 'cost-curve',  # Costs that you do not give
    price_factor: float = 1.0,  # Price factor of the costs by size
    equipment_price: float | None = None,  # Quoted price of the equipment
    civil_cost: float | None = None,  # Cost of the civil works
    equipment_price_kw: float | None = None,  # Price of the equipment per kW
    civil_cost_kw: float | None = None,  # Cost of the civil works per kW
    preliminary_cost: float = 0.0,  # Studies and permits
    working_capital: float = 5.0,  # Working capital (%)
    cost_curves: _Table | None = None,  # Cost curve table
    cost_curve: str | int | None = None,  # Cost curve
    exchange_rate: float = 1.13,  # Exchange rate of the cost curve
    margin: float = 20.0,  # Importer's margin (%)
    extra_unit_cost: float = 0.0,  # Cost of each extra unit (%)
    offers: _Table | None = None,  # Suppliers' offers
    tariff: float = 100.0,  # Value of a MWh
    discount_rate: float = 7.0,  # Discount rate (%)
    life: int = 30,  # Life (years)
    staff: float = 0.0,  # Staff per year
    maintenance: float = 0.0,  # Maintenance per MWh
    upkeep: float = 2.5,  # Upkeep per year (%)
    overhaul: float = 10.0,  # Cost of an overhaul (%)
    overhaul_years: int = 10,  # Years between overhauls
    debt: float = 0.0,  # Share borrowed (%)
    interest: float = 6.0,  # Interest (%)
    grace_years: int = 0,  # Years of grace
    loan_years: int = 15,  # Term of the loan (years)
    tax: float = 0.0,  # Tax on profit (%)
    holiday_years: int = 0,  # Tax holiday (years)
    depreciation_years: int = 20,  # Depreciation (years)
    inflation: float = 0.0,  # Inflation of costs (%)
    escalation: float = 0.0,  # Rise in the tariff (%)
    site: _Point | None = None,  # Site
    objective: Literal['energy', 'npv'] | int = 'energy',  # Objective
    any_turbine: bool = False,  # Choose the type of turbine too
    max_units: int | None = None,  # Try more units, up to
    head_from: float | None = None,  # Search design heads from (m)
    head_to: float | None = None,  # Search design heads to (m)
    flow_from: float | None = None,  # Search design flows from (m³/s)
    flow_to: float | None = None,  # Search design flows to (m³/s)
) -> PlantOptimizationResult:
    """Finds the design head and flow that give the most energy or the greatest NPV."""
