"""The advanced parameters of algorithms that read tables and flow records."""

from .subjects import RECORD, TABLES, about

TABLE_OPTIONS = about(TABLES, "SHEET DECIMAL_MARK ENCODING")
CALENDAR_OPTIONS = about(RECORD, "GAPS DATE_ORDER ROW_STEP") | TABLE_OPTIONS
RECORD_OPTIONS = about(RECORD, "FLOW_COLUMN") | CALENDAR_OPTIONS
