"""Algorithms that make profiles, streams and surfaces from terrain."""

from .import_survey import ImportSurveyAlgorithm
from .river_profile import RiverProfileAlgorithm
from .soundings_to_dem import SoundingsToDemAlgorithm
from .stream_network import StreamNetworkAlgorithm
from .survey_profile import SurveyProfileAlgorithm
from .survey_to_dem import SurveyToDemAlgorithm

ALGORITHMS = (
    ImportSurveyAlgorithm,
    SurveyProfileAlgorithm,
    SurveyToDemAlgorithm,
    SoundingsToDemAlgorithm,
    StreamNetworkAlgorithm,
    RiverProfileAlgorithm,
)
