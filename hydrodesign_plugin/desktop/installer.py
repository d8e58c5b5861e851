"""Check installation: what works, and one click that installs the rest."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QTextBrowser,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from ..errors import CancelledError
from ..i18n import tr
from ..installation import download_command, how_to_install_by_hand, pip_names
from ..monitor import Monitor
from ..own_packages import (
    has_packages_of_another_python,
    install_packages,
    package_homes,
    use_packages,
)
from ..report.installation import abilities

_PACKAGE = Qt.ItemDataRole.UserRole


class _Installation(QgsTask):
    logged = pyqtSignal(str)

    def __init__(self, packages: list[str], homes: list[Path], wheels: Path | None) -> None:
        super().__init__(tr("Installing packages for HydroDesign"))
        self.packages, self._homes, self._wheels = packages, homes, wheels
        self.folder: Path | None = None
        self.problem = tr("The installation was cancelled.")

    def run(self) -> bool:
        try:
            self.folder = install_packages(
                self.packages, self._homes, self._wheels, Monitor(self._heed), self.logged.emit
            )
        except CancelledError:
            pass
        except Exception as error:  # QGIS would end if it left this thread
            self.problem = str(error)
        return self.folder is not None

    def _heed(self, fraction: float) -> None:
        if self.isCanceled():
            raise CancelledError


class InstallerDialog(QDialog):
    def __init__(self, parent: Any, homes: list[Path] | None = None) -> None:
        super().__init__(parent)
        self._homes = homes or package_homes(QgsApplication.qgisSettingsDirPath())
        self._task: _Installation | None = None
        self.setObjectName("installer")
        self.setWindowTitle(tr("Check installation"))

        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setHeaderLabels([tr("Task"), tr("State")])
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.itemChanged.connect(self._show_choice)
        self.status = QLabel()
        self.status.setWordWrap(True)
        self.status.setTextFormat(Qt.TextFormat.PlainText)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.log = QPlainTextEdit()
        self.log.setReadOnly(True)
        self.offline, self.by_hand = QTextBrowser(), QTextBrowser()
        self._tabs = QTabWidget()
        self._tabs.addTab(self.offline, tr("Without internet"))
        self._tabs.addTab(self.by_hand, tr("By hand"))
        self._tabs.addTab(self.log, tr("Log"))
        self._busy = QProgressBar()
        self._busy.setRange(0, 0)  # pip does not say how much is left

        self.from_network = QPushButton(tr("Install from the internet"))
        self.from_folder = QPushButton(tr("Install from a folder…"))
        self.stop = QPushButton()
        self.from_network.clicked.connect(lambda: self.install(None))
        self.from_folder.clicked.connect(self._choose_folder)
        self.stop.clicked.connect(lambda: self._task.cancel() if self._task else self.close())
        buttons = QHBoxLayout()
        for widget in (self.from_network, self.from_folder, self._busy):
            buttons.addWidget(widget)
        buttons.addStretch()
        buttons.addWidget(self.stop)
        layout = QVBoxLayout(self)
        layout.addWidget(self.table)
        layout.addWidget(self.status)
        layout.addWidget(self._tabs, 1)
        layout.addLayout(buttons)

        self.status.setText(self._advice(self._check()))
        self.resize(820, 600 if self._chosen() else 0)

    def install(self, wheels: Path | None) -> None:
        self._task = _Installation(self._chosen(), self._homes, wheels)
        self._task.logged.connect(self.log.appendPlainText)
        self._task.taskCompleted.connect(self._finish)
        self._task.taskTerminated.connect(self._finish)
        self.log.clear()
        self._tabs.setCurrentWidget(self.log)
        self.status.setText(tr("Installing. You can go on working in QGIS."))
        self._show_choice()
        QgsApplication.taskManager().addTask(self._task)

    def reject(self) -> None:
        """Closing the window cancels the installation."""
        if self._task:
            self._task.cancel()
        super().reject()

    def _choose_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, tr("Choose the folder of wheels")):
            self.install(Path(folder))

    def _finish(self) -> None:
        task, self._task = self._task, None
        if task and task.folder:
            use_packages(self._homes)
            needs_restart = set(task.packages) & set(self._check())
            done = tr("Restart QGIS to use them.") if needs_restart else tr("They work now.")
            where = tr("The packages are installed in {folder}.", folder=task.folder.parents[1])
            warning = _about_updates() if self._homes[0] in task.folder.parents else ""
            self.status.setText(f"{where} {done} {warning}")
        elif task:
            self.status.setText(f"{task.problem} {tr('Nothing was changed.')}")
        self._show_choice()

    def _check(self) -> list[str]:
        """Fill the table, and return the packages that are missing."""
        found = abilities()
        self.table.clear()
        for ability in found:
            row = QTreeWidgetItem([ability.work, tr("Works, with {means}", means=ability.means)])
            icon = "/mIconSuccess.svg" if ability.means else "/mIconWarning.svg"
            row.setIcon(1, QgsApplication.getThemeIcon(icon))
            if not ability.means:
                names = ", ".join(pip_names([ability.package]))
                row.setText(1, tr("Needs {packages}", packages=names))
                row.setData(0, _PACKAGE, ability.package)
                row.setCheckState(0, Qt.CheckState.Checked)
            self.table.addTopLevelItem(row)
        rows = len(found) * self.table.sizeHintForRow(0)
        self.table.setFixedHeight(rows + self.table.header().sizeHint().height() + 8)
        self._show_choice()
        return self._chosen()

    def _advice(self, missing: list[str]) -> str:
        self._tabs.setVisible(bool(missing))
        if not missing:
            return tr("Everything works. There is nothing to install.")
        advice = tr(
            "Install only what you need. The ticked packages go into the plugin's own folder, and "
            "QGIS's packages are not changed."
        )
        if has_packages_of_another_python(self._homes):
            advice = tr(
                "The packages that you installed earlier are for another version of Python or "
                "NumPy. Install them again for this QGIS."
            )
        return f"{advice} {_about_updates()}"

    def _chosen(self) -> list[str]:
        rows = map(self.table.topLevelItem, range(self.table.topLevelItemCount()))
        return [row.data(0, _PACKAGE) for row in rows if row.checkState(0) == Qt.CheckState.Checked]

    def _show_choice(self) -> None:
        chosen, is_busy = self._chosen(), self._task is not None
        self.table.setEnabled(not is_busy)
        self._busy.setVisible(is_busy)
        self.stop.setText(tr("Cancel") if is_busy else tr("Close"))
        for button in (self.from_network, self.from_folder):
            button.setEnabled(bool(chosen) and not is_busy)
        steps = (
            tr("On any computer with Python and internet, run this command:"),
            download_command(chosen),
            tr(
                "It makes a folder called wheels. Copy that folder to this computer, and choose "
                "'Install from a folder'."
            ),
        )
        html = "<p>{}</p><p><code>{}</code></p><p>{}</p>".format(*map(escape, steps))
        self.offline.setHtml(html if chosen else "")
        self.by_hand.setPlainText(how_to_install_by_hand(chosen) if chosen else "")


def _about_updates() -> str:
    return tr(
        "An update of the plugin removes its packages. Restart QGIS before you update, and install "
        "them again afterwards."
    )
