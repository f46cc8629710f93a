"""The Municipal Participation Fund: each municipality's coefficient, and what it is paid."""

from popdash.fpm.projection import FpmProjection, project_fpm

__all__ = ["FpmProjection", "project_fpm"]
