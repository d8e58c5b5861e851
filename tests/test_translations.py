"""The language files, and the plugin in Spanish.

Labels are made on import, so each language needs its own process: this file, run as a script.
"""

import ast
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from string import Formatter

import pytest
import translations

import headless
from support import SAMPLES
from support.gis import at, click, layer_of, line_wkt, run, valley, write_dem
from support.process import install_zip, qgis_process

SPANISH = json.loads((translations.FOLDER / "es.json").read_text(encoding="utf-8"))["texts"]
# A text made only of these words, numbers and signs may be the same in both languages.
SAME_WORDS = set(
    "darcy factor francis gamma hazen kaplan log manning manual material milp no normal pelton "
    "piche pvc real total turgo vertical weisbach williams hn δt σ m km ha hm gev gumbel "
    "pearson iii".split()
)
ENGLISH_WORDS = set(
    "the of and is are to with for from it its or than that this each give head flow level".split()
)
# Fields that hold text for people to read. All others must not depend on the language.
PROSE_FIELDS = {"label", "name", "note", "item", "unit", "pipe", "optimality"}
FROM_MODEL_FILE = re.compile(r"(damtoplant|\w+topenstock) (output|\w+ choice) ")
# How many numbers these format for files, ids and values to type, which keep the decimal point.
WRITE_FOR_PROGRAMS = {
    "hydrodesign_plugin/i18n.py": 2,
    "hydrodesign_plugin/penstock/studies/stakeout.py": 2,
    "hydrodesign_plugin/tables/parsing/entries.py": 1,
    "hydrodesign_plugin/tables/pipes/diameters.py": 2,
    "hydrodesign_plugin/workflows/terrain/survey_tie.py": 2,
    "processing_algorithms/field/drawings.py": 1,
    "processing_algorithms/field/exports.py": 6,
}
# Headed as the Spanish help and messages advise, or in English.
TABLES = {
    "climate": "mes;evaporación (mm/día);lluvia (mm)\n"
    + "".join(f"{month};5,5;{10 * month}\n" for month in range(1, 13)),
    "weather": "mes;temperatura del aire (°C);temperatura del agua (°C);humedad (%);viento (km/h)\n"
    + "".join(f"{month};{15 + month};20;60;8\n" for month in range(1, 13)),
    "rule": "mes,superior,inferior\n" + "".join(f"{month},32.8,31.2\n" for month in range(1, 13)),
    "profile": "cota (m),cadenamiento (m)\n0,0\n45,250\n100,500\n",
    "heads": "duration,net head (ft)\n3,90\n5,120\n2,150\n",
    "series": "duración (días),caudal (m³/s),carga bruta (m)\n200,2,50\n165,1,52\n",
    "conduit": "longitud (m),diámetro (m),paralelo,rugosidad (mm),accesorios\n"
    "100,1,2,0.1,entrada + 3 codos 45 + válvula de compuerta\n",
    "offers": "nombre,precio,turbina\nA,500000,Michell-Banki\nB,600000,Hélice\n",
    "survey": "norte,este,cota\n"
    + "".join(f"{at(20, row)[1]},{at(20, row)[0]},{300 - row}\n" for row in range(10, 91, 5)),
}


def studies(folder):
    """Run the algorithms on small inputs, and yield each one's results."""
    tables = {name: str(folder / f"{name}.csv") for name in TABLES}
    for name, text in TABLES.items():
        Path(tables[name]).write_text(text, encoding="utf-8")
    dem = write_dem(folder / "dem.tif", valley())
    need = {"MIN_POWER": 5, "RIVER_FLOW": 70}
    inflow = {"INFLOW": str(SAMPLES / "brito_inflow.csv")}
    pool = {**inflow, "CURVE": str(SAMPLES / "brito_curve.csv"), "MAX_LEVEL": 33, "MIN_LEVEL": 31}
    plant = {"SERIES": tables["series"], "CONDUITS": tables["conduit"]}

    survey = run("importsurvey", INPUT=tables["survey"], CRS="EPSG:32616")
    yield survey
    yield run("surveyprofile", INPUT=survey["OUTPUT"])
    yield run("riverprofile", DEM=dem, START=click(at(20, 10)), END=click(at(20, 90)))
    yield run("storagecurve", DEM=dem, DAM=layer_of(line_wkt(at(10, 80), at(30, 80))))
    yield run("penstocklayout", PROFILE=tables["profile"], PIPE_MATERIAL=2, **need)
    yield run("penstockcheck", DEM=dem, ROUTE=layer_of(line_wkt(at(15, 10), at(25, 90))), **need)
    ends = {"POWERHOUSE_CHAINAGE": 0, "INTAKE_CHAINAGE": 500}
    yield run("penstockcompare", PROFILE=tables["profile"], METHOD=1, **ends, **need)
    yield run("analyseflows", **inflow)
    yield run("netevaporation", CLIMATE=tables["climate"])
    yield run("netevaporation", CLIMATE=tables["weather"], METHOD=1)
    yield run("storagesizing", **inflow, DRAFT=75)
    yield run("reservoiroperation", **pool, RULE_CURVE=tables["rule"], POLICY=1, RELEASE=100)
    yield run("designhead", HEADS=tables["heads"])
    yield run("plantevaluation", **plant, DESIGN_HEAD=50, DESIGN_FLOW=2, OFFERS=tables["offers"])


def describe_toolbox():
    """What scripts and models rely on, and what people read, by where it appears."""
    application, _ = headless.start_qgis()
    names, texts = [], {}
    algorithms = application.processingRegistry().providerById("hydrodesign").algorithms()
    for algorithm in sorted(algorithms, key=lambda one: one.id()):
        own = {"title": algorithm.displayName(), "group": algorithm.group()}
        own.update(enumerate(re.findall("<p>(.*?)</p>", algorithm.shortHelpString())))
        names.append([algorithm.id(), algorithm.groupId()])
        for parameter in algorithm.parameterDefinitions():
            name = parameter.name()
            choices = parameter.options() if parameter.type() == "enum" else []
            names.append([name, parameter.type(), repr(parameter.defaultValue()), len(choices)])
            own.update({name: parameter.description(), f"{name} help": parameter.help()})
            own.update({f"{name} choice {i}": choice for i, choice in enumerate(choices)})
        for output in algorithm.outputDefinitions():
            names.append(output.name())
            own[f"output {output.name()}"] = output.description()
        texts.update({f"{algorithm.name()} {key}": text for key, text in own.items()})
    return {"names": names, "texts": texts}


def describe_results(folder):
    """The figures, fields and codes of every study, and what it logged."""
    data, messages = {}, []
    for number, results in enumerate(studies(folder)):
        messages += f"{results.info}\n{results.warnings}".splitlines()
        for output, value in results.items():
            if isinstance(value, (int, float)):
                data[f"{number} {output}"] = repr(value)
            elif hasattr(value, "fields"):
                for field in value.fields().names():
                    values = [] if field in PROSE_FIELDS else results.column(field, output)
                    data[f"{number} {output} {field}"] = [str(one) for one in values]
    return {
        "data": data,
        "messages": [line for line in messages if not line.startswith("Results:")],
    }


@pytest.fixture(scope="module")
def languages(tmp_path_factory):
    """The plugin as described by a process in English, and by one in Spanish."""
    folders = {locale: tmp_path_factory.mktemp(locale) for locale in ("en_US", "es_CO")}
    path = os.pathsep.join(sys.path)
    processes = [
        subprocess.Popen(
            [sys.executable, __file__, folder],
            env={**os.environ, "HYDRODESIGN_LOCALE": locale, "PYTHONPATH": path},
        )
        for locale, folder in folders.items()
    ]
    assert [process.wait(timeout=200) for process in processes] == [0, 0]
    return [json.loads((folder / "seen.json").read_text()) for folder in folders.values()]


def words(text):
    """Its words in lower case, without fields, quoted names, identifiers and paths."""
    prose = re.sub(r"\{.*?\}|'.*?'|\S*[/_]\S*", " ", text).lower()
    return set(re.findall(r"[^\W\d²³]+", prose))


def fields(template):
    return sorted((name, spec, mark) for _, name, spec, mark in Formatter().parse(template) if name)


def member_labels(module):
    """The English labels of the lines `NAME = tr("…"), …` in a module's classes."""
    source = (headless.ROOT / "hydrodesign_plugin" / module).read_text(encoding="utf-8")
    return re.findall(r'(?m)^    [A-Z_]+ = \(?\s*tr\(\s*"(.*?)"', source)


@pytest.fixture(scope="module")
def calls():
    return list(translations.tr_calls())


def formatted_numbers(path):
    """The lines that format a number by themselves, and not through `tr` or `numeral`."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    rounded = {
        part for call in calls if ast.unparse(call.func) == "float" for part in ast.walk(call)
    }
    lines = [call.lineno for call in calls if ast.unparse(call.func) == "format"]
    for node in ast.walk(tree):
        if isinstance(node, ast.FormattedValue) and node.format_spec and node not in rounded:
            spec = ast.unparse(node.format_spec)
            # Ten figures or more are for a program to read back, and 02 or d is a whole number.
            if not re.fullmatch(r"f'(\.1\d[fg]|\d*d?|%[a-zA-Z].*)'", spec):
                lines.append(node.lineno)
    return lines


def test_numbers_for_people_are_not_formatted_by_hand():
    """Use `i18n.numeral`. A file that writes numbers for programs goes in WRITE_FOR_PROGRAMS."""
    paths = [one for name in translations.SOURCES for one in (headless.ROOT / name).rglob("*.py")]
    found = {path.relative_to(headless.ROOT).as_posix(): formatted_numbers(path) for path in paths}
    excused = {name: len(found.pop(name)) for name in WRITE_FOR_PROGRAMS}
    assert excused == WRITE_FOR_PROGRAMS
    assert {name: lines for name, lines in found.items() if lines and "/files/" not in name} == {}


def test_every_template_is_a_literal(calls):
    assert [place for place, template in calls if template is None] == []


@pytest.mark.parametrize("path", sorted(translations.FOLDER.glob("*.json")), ids=lambda p: p.stem)
class TestLanguageFile:
    """`scripts/translations.py es --update` mends the order and the list of entries."""

    @pytest.fixture
    def texts(self, path):
        return json.loads(path.read_text(encoding="utf-8"))["texts"]

    def test_every_template_is_translated(self, texts, calls):
        assert [call for call in calls if not texts.get(call[1])] == []

    def test_no_entry_is_stale(self, texts, calls):
        assert set(texts) - {template for _, template in calls} == set()

    def test_entries_are_sorted(self, texts):
        assert list(texts) == sorted(texts)

    def test_fields_and_formats_are_kept(self, texts):
        assert [text for text in texts if fields(text) != fields(texts[text])] == []

    def test_fragments_keep_the_spaces_that_join_them(self, texts):
        def edges(text):
            return text.startswith(" "), text.endswith(" ")

        assert [text for text in texts if edges(text) != edges(texts[text])] == []

    def test_the_names_of_table_columns_stay_distinct(self, texts, calls):
        """Columns are kept by their quantity's label: 'length' and 'longitude' must differ."""
        labels = {text for place, text in calls if "/tables/" in place and text.islower()}
        assert len({texts[label] for label in labels}) == len(labels) > 50

    @pytest.mark.parametrize("module", ["scheme/model/prices.py", "scheme/checker/verdict.py"])
    def test_the_members_of_an_enum_keep_distinct_labels(self, texts, module):
        """The label is in the value of an `Item` or a `Rule`, and members of one value merge."""
        labels = [texts[label] or label for label in member_labels(module)]
        assert len(labels) > 20
        assert [label for label in labels if labels.count(label) > 1] == []

    def test_there_are_twelve_months(self, texts):
        assert len(texts["Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"].split()) == 12


def test_no_spanish_entry_is_left_in_english():
    assert [text for text in SPANISH.values() if words(text) & ENGLISH_WORDS] == []
    assert [text for text in SPANISH if SPANISH[text] == text and words(text) - SAME_WORDS] == []


def test_labels_quoted_in_messages_are_quoted_as_translated():
    pairs = [
        (SPANISH[label], SPANISH[text])
        for text in SPANISH
        for label in re.findall(r"'([A-Z][^']*)'", text)
        if label in SPANISH
    ]
    assert pairs and [text for label, text in pairs if f"'{label}'" not in text] == []
    titles = {title for text in SPANISH.values() for title in re.findall("«(.*?)»", text)}
    assert titles and titles <= set(SPANISH.values())


def left_in_english(languages):
    english, spanish = (language["texts"] for language in languages)
    assert english.keys() == spanish.keys()
    return [
        place
        for place, text in spanish.items()
        if words(text) & ENGLISH_WORDS or (text == english[place] and words(text) - SAME_WORDS)
    ]


def test_the_toolbox_shows_no_english(languages):
    assert languages[1]["texts"]["penstocklayout title"] == "Trazado de tubería forzada"
    assert [place for place in left_in_english(languages) if not FROM_MODEL_FILE.match(place)] == []


def test_the_models_choices_and_outputs_show_no_english(languages):
    assert [place for place in left_in_english(languages) if FROM_MODEL_FILE.match(place)] == []


def test_the_log_shows_no_english(languages):
    english, spanish = (language["messages"] for language in languages)
    assert len(english) == len(spanish) > 30
    assert [line for line in spanish if words(line) & ENGLISH_WORDS] == []


def test_the_log_has_the_decimal_mark_of_the_locale(languages):
    english, spanish = (" ".join(language["messages"]) for language in languages)
    assert len(re.findall(r"\d\.\d", english)) > 10
    assert re.findall(r"\S*\d\.\d\S*", spanish) == []


def test_ids_parameters_and_outputs_are_the_same_in_both_languages(languages):
    english, spanish = languages
    assert english["names"] == spanish["names"]


def test_tables_are_read_and_written_the_same_in_both_languages(languages):
    english, spanish = (language["data"] for language in languages)
    assert english.keys() == spanish.keys()
    assert {key: spanish[key][:3] for key in english if english[key] != spanish[key]} == {}
    assert {"powerhouse", "intake"} <= set(spanish["4 NODES role"])
    assert set(spanish["0 OUTPUT kind"]) == {"ground"}


def install_clone(home):
    subprocess.run(["git", "clone", "-q", headless.ROOT, home / "plugins/hydrodesign"], check=True)


@pytest.mark.parametrize(
    ("install", "setting", "system", "mark"),
    [
        (install_zip, "overrideFlag=true\nuserLocale=es\nglobalLocale=es_BO", "en_US", ","),
        (install_clone, "", "es_MX", "."),
    ],
    ids=["zip, by the QGIS setting", "clone, by the system's language"],
)
def test_qgis_process_speaks_spanish(tmp_path, install, setting, system, mark):
    install(tmp_path)
    settings = tmp_path / "profile/profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(f"[locale]\n{setting}\n[PythonPlugins]\nhydrodesign=true\n")
    (tmp_path / "p.csv").write_text(TABLES["profile"], encoding="utf-8")
    asked = f"PROFILE={tmp_path}/p.csv MIN_POWER=5 RIVER_FLOW=70 REPORT={tmp_path}/r.html".split()
    locale = {"LANG": f"{system}.UTF-8", "LC_ALL": f"{system}.UTF-8", "LANGUAGE": system}
    done = qgis_process(tmp_path, "run", "hydrodesign:penstocklayout", "--", *asked, **locale)
    assert done.returncode == 0, done.stderr
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Cantidades de obra" in report and "Óptimo demostrado" in report
    assert not words(re.sub(r"(?s)<style>.*?</style>|<.*?>", " ", report)) & ENGLISH_WORDS
    assert f"5{mark}00 kW" in report


if __name__ == "__main__":
    seen = {**describe_toolbox(), **describe_results(Path(sys.argv[1]))}
    Path(sys.argv[1], "seen.json").write_text(json.dumps(seen))
