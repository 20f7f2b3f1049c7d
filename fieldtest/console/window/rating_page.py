"""The calibration and the rating from the runs so far."""

from collections.abc import Callable

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from fieldtest.console.session import Session
from fieldtest.console.window.parts import Label, Lines, Page, Table, column, row
from fieldtest.console.window.theme import Theme

BASES = ("code", "model", "calibrated")


class RatingPage(Page):
    def __init__(self, session: Session, theme: Theme, complain: Callable[[str], None]) -> None:
        super().__init__(theme, complain)
        self._session = session
        self.rate = self.button("Calibrate and rate", "C", session.rate)
        self._report = self.button("Open the report", "O", self._open_report)
        self.progress, self.headline = Label(wrap=True), Label(tone="large", wrap=True)
        self.factors, self.remarks = Table("Vehicle", "Method", "Level", *map(str.capitalize, BASES)), Lines()
        top = row(self.rate, self._report, self.progress, 1)
        self.setLayout(column(top, self.headline, row(self.factors, 1, self.remarks, 1), 1))

    def now_and_then(self) -> None:
        session, rating = self._session, self._session.rating
        self._report.setEnabled(session.report is not None)
        if session.rating_under_way and rating and rating.provisional:
            self.progress.say(f"Provisional, from {', '.join(rating.runs)}. A fresh fit will replace it.", "good")
        elif session.rating_under_way:
            self.progress.say("Working in the background. Recording may go on.", "good")
        elif session.rating_problem:
            self.progress.say(session.rating_problem[:600], "bad")
        elif rating:
            report = "is for the engineer to check" if session.report else "is being written"
            self.progress.say(f"From {', '.join(rating.runs) or 'no run'}. The report {report}.")
        else:
            self.progress.say("It uses the runs that are entered in the job.")
        if rating:
            self.headline.say(rating.headline, "large")
            self.remarks.say(f"• {remark}" for remark in rating.remarks)
            self.factors.fill(
                [
                    (vehicle, method, level, *(f"{found[basis]:.2f}" if basis in found else "" for basis in BASES))
                    for (method, vehicle, level), found in rating.factors.items()
                ]
            )

    def _open_report(self) -> None:
        if report := self._session.report:
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(report)))
