"""The entry points of the runs that `hao schedule` starts. Such a run ends when its schedule does."""

import os

from flows.design import design_flow
from flows.study_sets import studies_flow
from warehouse.common.parent import end_with

__all__ = ["SCHEDULE_ID", "design_flow", "studies_flow"]

SCHEDULE_ID = "_HAO_SCHEDULE_PID"

# Left alone, it would hang for want of a server, or race the runs of the next schedule.
if SCHEDULE_ID in os.environ:
    end_with(int(os.environ[SCHEDULE_ID]))
