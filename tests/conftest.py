import pytest

import headless

headless.import_plugin()


@pytest.fixture(scope="session")
def qgis():
    return headless.start_qgis()
