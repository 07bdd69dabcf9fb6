"""The stage, the study and its files, for notebooks."""

from typing import TYPE_CHECKING

from kneelab._names import on_first_use

if TYPE_CHECKING:
    from kneelab.formats.detect import read_sensor
    from kneelab.formats.tables import COUNTS, OHMS
    from kneelab.labels import label
    from kneelab.params import METHODS, check_height
    from kneelab.report import measures as measure_tables
    from kneelab.report.norm import add_norm_page
    from kneelab.report.own_pages import add_own_pages
    from kneelab.report.profile import sections
    from kneelab.report.study import Report
    from kneelab.signals.series import Leg
    from kneelab.study import clocks, contents, inventory
    from kneelab.study.folder import Study
    from kneelab.study.layout import Layout
    from kneelab.study.schema import SENSORS
    from kneelab.study.visits import POSE_COLUMNS, by_straps, check_together, first_usable, poses_of
    from kneelab.wording import capital, counted, listed, some_of
    from kneelab.workflow.stage import Stage

__getattr__, __dir__ = on_first_use(__name__)
