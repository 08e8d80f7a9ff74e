"""What headers and dates are called, in English and other common languages."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import product

from babel.dates import get_day_names, get_month_names

# Where two languages give a name different meanings, the earlier one counts.
_WESTERN = "en de de_AT fr es it pt nl sv da no pl"  # whose months are also cut to 3 or 4 letters
_LANGUAGES = f"{_WESTERN} cs hu ro fi tr el ru uk id"
UNITS = {
    "day": "day|days|d|tag|jour|dia|giorno|dag",
    "week": "week|weeks|w|wk|cw|kw|woche|kalenderwoche|semaine|semana|settimana|uke|vecka|uge",
    "month": "month|months|m|mo|mnth|mth|monat|mois|mes|mese|maand|maned|manad",
    "quarter": "quarter|q|qtr|quartal|trimestre|kwartaal|kvartal",
    "year": "year|years|yr|fy|jahr|annee|ano|anno|jaar|ar",
    "period": "period|periods|t|periode|periodo|time|step",
}
DATE = r"\w*(date|datum)|datetime|timestamp|ds|dt|fecha|data|dato|yearmonth|yearweek|yyyy\w+"
DATE_FILLERS = "st|nd|rd|th|er|de|del|of|c|e|mm|ending|starting|commencing|年|月|日|г|года"

# Earlier tiers are the better sign of demand: sales may be money.
QUANTITY_TIERS = (
    r"demand[ae]?|nachfrage|bedarf",
    r"quantit\w+|qty|qte|units|pieces|pcs|\w*menge|stuck|anzahl|cantidad|unidades|aantal|antall?|"
    r"quantidade|miktar|ilosc|количество|数量",
    r"sales?|sold|absatz|verkauf\w*|ventes?|ventas?|vendite|vendas?|salg|usage|consumption|"
    r"verbrauch|sell ?(out|through)",
    r"orders|ordered|shipped|shipments|volume|count|cnt",
)
UNNAMED = len(QUANTITY_TIERS)
QUANTITY = "|".join(QUANTITY_TIERS)
_OTHER_FIGURES = (
    r"\w*price|\w*preis|prix|precio|preco|costs?|forecast|inventory|pct|temp(erature)?( [cf])?|"
    r"rain(fall| mm)|precipitation|humidity|wind ?speed|cpi|gdp|unemployment|trend|"
    r"seasonally adjusted|(tv)?advert\w*"
)
# A header that ends in one of these is not the name of a product.
FIGURES = f"{_OTHER_FIGURES}|revenue"
# A header that is just one of these may be a figure, or the name of a product.
ALSO_PRODUCTS = {"stock", "holiday", "promo", "target", "plan", "budget", "max", "lead", "scrap"}
PLANS_AND_STOCK = (
    r"forecast|fcst|prognose|budget|target|plan(ned)?|(?<!from )stock|inventory|\w*bestand|estoque"
)
NOT_DEMAND = (
    rf"{_OTHER_FIGURES}|profit|gewinn|margin|discount|tax|vat|percent\w*|share|"
    rf"{PLANS_AND_STOCK}|on hand|on order|available|lead|re ?order\w*|back ?order\w*|moq|"
    r"return\w*|retour\w*|refund\w*|cancel\w*|scrap\w*|damaged|lost|received|"
    r"per (case|pack|box|carton|pallet)|(last|prior|previous) \w+|"
    r"(pack|case|lot|batch) size|(case|qty|quantity) pack|pack (qty|quantity)|"
    r"\w*promo\w*|\w*holiday|hour|minute|weekday|dayofweek|of week|unnamed|"
    r"min|max|minimum|maximum|median|std|normali[sz]ed|cumulative|ytd"
)
TURNOVER = r"revenue|turnover|umsatz|omzet"
# These are taken as demand in a file that has nothing better.
SUBSTITUTES = (
    rf"{TURNOVER}|money|dollars|usd|eur|gbp|index|rate|mean|average|avg|"
    r"per (?!day|week|month|quarter|year)\w+"
)
PRODUCT = (
    r"sku|item|items|product|produkt|produit|producto|prodotto|article|articulo|articolo|plu|"
    r"artikel\w*|material\w*|matnr|part|stockcode|stock code|upc|ean|gtin|asin|series|unique id"
)
ATTRIBUTE = r"type|class|status|colou?r|payment|method|mode|channel"
CLASS = r"category|family|group|type|class|status|colou?r"
GROUP = rf"{CLASS}|make|model|brand|dept|department|description|name|code|id|key"
PLACE = (
    r"store|shop|outlet|branch|warehouse|plant|site|location|depot|center|region|filiale|lager|"
    r"werks?"
)
CUSTOMER = r"customer\w*|client|kunde\w*"
DOCUMENT = (
    rf"invoice\w*|order|transaction|receipt|{CUSTOMER}|document|row|line|"
    r"(sales?|purchase) (order|invoice|doc|document|org|office|rep|person|channel)"
)
NUMBERING = r"id|code|no|nr|nbr|num|number|nummer|key|ref|reference"
QUALIFIER = (
    r"total|net|gross|daily|weekly|monthly|actuals?|order|unit|item|product|line|invoiced?|billed|"
    r"delivered|issued?|base|sum|of|in|num|number|kg|ea|per (day|week|month|quarter|year)"
)
FILLERS = (
    f"{QUANTITY}|{QUALIFIER}|{NUMBERING}|is|flag|level|point|value|amount|time|days?|opening|"
    "closing|safety|school|state|public|[cf]|mm"
)
ACTUAL = r"actuals?|history|ist|out|issues?"
# What a row may hold other than demand, by the label in a column such as 'Key figure' or 'Type'.
OTHER_ROWS = (
    f"{PLANS_AND_STOCK}|{FIGURES}|{SUBSTITUTES}|on hand|value|^in$|purchases?|^receipts?$|"
    "transfers?|adjustments?|restock"
)
NAMING = r"name|description|title|bezeichnung|product|item"
AVERAGE = r"average|mean|mittelwert|moyenne"
SUMMARY = rf"{AVERAGE}|all (items|products|skus|stores)|(overall )?result"
CANCELLED = r"cancell?ed|void(ed)?|returned|refunded|storniert|annulee?|cancelad[oa]"
RETURN = r"returns?|refund|credit (note|memo)|cancell?ation|cancel|storno|retoure?|gutschrift"
STATUS_FILLERS = r"order|sales?|customer|by|to|seller|buyer|shipped|fully"
MOVEMENT = r"type|movement|mvt|bwart|bewegungsart"
YES = ("yes", "y", "true", "x", "1", "1 0", "ja", "oui", "si")
_CALENDAR_QUALIFIER = (
    rf"{NUMBERING}|fiscal|financial|calendar|cal|iso|name|of|the|order|sales?|ship|delivery|"
    r"start\w*|end\w*|beginning|commencing"
)
_LABELS = "|".join([PRODUCT, PLACE, GROUP, DOCUMENT, NUMBERING])
_CALENDAR = "|".join([*UNITS.values(), DATE, "weekday|dayofweek|dow|wochentag|hour|hr|minute"])


def plain(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=2**15)
def words_of(header: str) -> str:
    """A header as plain words.

    >>> words_of("UnitPrice_EUR"), words_of("Année")
    ('unit price eur', 'annee')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", header).replace("%", " pct ")
    return " ".join(re.findall(r"[^\W_]+", plain(spaced)))


def mentions(header: str, vocabulary: str) -> bool:
    return _any_of(vocabulary).search(words_of(header)) is not None


@cache
def _any_of(vocabulary: str) -> re.Pattern[str]:
    return re.compile(rf"\b({vocabulary})\b")


def says_only(header: str, vocabulary: str, fillers: str) -> bool:
    """Whether a header has a word of `vocabulary`, and nothing else but `fillers`.

    >>> says_only("Unit price (EUR)", "price", "unit"), says_only("Price list", "price", "unit")
    (True, False)
    """
    bare = re.sub(r"\(.*\)|\[.*\]", "", header)
    return mentions(bare, vocabulary) and not without_words(
        without_words(bare, vocabulary), fillers
    )


def without_words(header: str, vocabulary: str) -> str:
    return " ".join(_any_of(vocabulary).sub("", words_of(header)).split())


def names_labels(header: str) -> bool:
    """Whether numbers under this header are labels, as under 'Store' or 'Invoice no'."""
    pattern = rf"(({_LABELS})({NUMBERING})? ?)+|.* ({NUMBERING})"
    return re.fullmatch(pattern, words_of(header)) is not None


def quantity_tier(header: str) -> int:
    """The first of `QUANTITY_TIERS` that a header mentions. '6 pieces' is the size of a pack."""
    if not mentions(header, QUANTITY):
        return UNNAMED
    name = re.sub(r"(?i)\d ?(pieces|pcs|units|count|st[uü]ck)", "", header)
    found = (tier for tier, vocabulary in enumerate(QUANTITY_TIERS) if mentions(name, vocabulary))
    return next(found, UNNAMED)


def is_plain_quantity(header: str) -> bool:
    """'Net sales' and 'Units sold' are; 'Bonus qty' and 'Gift pieces' may be something else."""
    return says_only(header, QUANTITY, QUALIFIER) and not mentions(header, NOT_DEMAND)


def is_plain_time(header: str) -> bool:
    """'Fiscal year' and 'Day of week' are; 'Day cream' and the size 'M' are not."""
    is_name = len(header) > 1 or header == "t"
    return is_name and says_only(header, _CALENDAR, _CALENDAR_QUALIFIER)


def weekday_of(text: str) -> int | None:
    """0 for Monday, 6 for Sunday."""
    return _number_of(plain(text).rstrip("."), "weekday")


def month_of(word: str) -> int | None:
    return _number_of(word, "month") if len(word) > 2 else None


@lru_cache(maxsize=4096)
def _number_of(word: str, kind: str) -> int | None:
    # Loading every language takes a fifth of a second, so words that we know do without it.
    is_known = re.fullmatch(f"{_LABELS}|{QUANTITY}|{NOT_DEMAND}|{DATE}|total|led|pro|.", word)
    if not word.isalpha() or is_known or (len(word) > 2 and unit_of(word)):
        return None
    return _names("en" if word in _names("en", kind) else _LANGUAGES, kind).get(word)


@cache
def _names(languages: str, kind: str) -> dict[str, int]:
    found = {"mrz": 3, "maerz": 3} if kind == "month" else {"tues": 1, "thur": 3, "thurs": 3}
    get_names = get_month_names if kind == "month" else get_day_names
    for language in languages.split():
        for width, context in product(("wide", "abbreviated"), ("format", "stand-alone")):
            for number, name in get_names(width, context, language).items():  # type: ignore[arg-type]
                spelling = plain(name).rstrip(".")
                found.setdefault(spelling, number)
                if kind == "month" and spelling[:3] != "jui" and language in _WESTERN.split():
                    found = {spelling[:3]: number, spelling[:4]: number} | found
    return found


@lru_cache(maxsize=1024)
def unit_of(word: str) -> str | None:
    return next((unit for unit, names in UNITS.items() if re.fullmatch(names, word)), None)


def time_part(header: str) -> str | None:
    """'date', a unit such as 'week', or None if the header does not name a time."""
    if not mentions(header, _CALENDAR):
        return None
    if mentions(header, "weekday|dayofweek|day of week|dow|wochentag"):
        return "weekday"
    words = words_of(re.sub(r"\(.*\)", "", header)).split()
    if any(
        mentions(header, vocabulary)
        for vocabulary in (*QUANTITY_TIERS[:3], "cnt", "lead|of week|per")
    ):
        return "date" if mentions(header, "date|datum") else None
    units = [unit_of(word) for word in words if len(word) > 1 or header == "t"]
    unit = next((unit for unit in UNITS if unit in units), None)
    return unit or ("date" if mentions(header, DATE) else None)


def listed(names: Iterable[object], most: int = 6) -> str:
    """Names for a sentence, cut short if there are many."""
    quoted = [repr(str(name)[:60]) for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
