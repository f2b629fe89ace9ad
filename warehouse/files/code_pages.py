"""Which Windows code page a file's names are in, and whether two names are the same bytes.

A survey file holds only a few words, too few for charset-normalizer alone: it takes "Höhe" for Chinese. So
the pages in which the words are well formed are found first, and it chooses among those.
"""

import codecs
import locale
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

WESTERN = "cp1252"
SCRIPTS = {
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp936": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp1250": "Central European",
}
_ALL_PAGES = (WESTERN, "latin-1", "utf-8", *SCRIPTS, "cp1253", "cp1254", "cp1257", "cp866", "cp437")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,200}")
_MOST_WORDS = 300
# The letters beyond a to z of each language, or group of like languages.
_ALPHABETS = {
    WESTERN: (
        "àâæçéèêëîïôœùûüÿ",
        "äöüßé",
        "áéíñóúüªº",
        "áàâãçéêíóôõúªº",
        "àèéìíòóùúçïü",
        "åäöæøéüšžõ",
        "áðéíóúýþæö",
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
}
_SIGNS = re.compile(
    "[°º˚\u00b4±\u00d7÷§©®™€«»„“”\u2018\u2019\u201a\u2013—…•·\u00a0\u00adµ‰]|(?<![a-z]{3})(?<=m)[²³]|^[²³¼½¾£¥¡¿Ø]$|^[¡¿](?=[A-Z])"
)
# The two bytes of the everyday characters and signs of each East Asian page.
_EVERYDAY = {
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "cp936": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa2\xa4-\xc6].",
}
# In the other pages these bytes are mostly quotation marks, which do not alternate with letters.
_JAPANESE = re.compile(rb"(?:[\x81-\x83\x88-\x98][@-\xfc]){2}|^[\x88-\x90][\xa0-\xfc]$")
_CAMEL_CASE = "(?:[\u0410-\u042f][\u0430-\u044f]{2,})+"
_VOWELS = "[\u0430\u0435ёи\u043e\u0443ыэюя\u0456їєъ]"
_ROAD_CHARACTERS = set("道路线線中心林公桥橋河地形面高程标標测測点點도로임선중심노지형")


def foreign_words(data: bytes) -> list[bytes]:
    """Some of the words that have a byte outside ASCII, each once."""
    return [] if data.isascii() else list(dict.fromkeys(_WORD.findall(data)))[:_MOST_WORDS]


def decodes(word: bytes, page: str) -> bool:
    """A last character that is cut in half, as in a field of fixed width, is forgiven in a long word."""
    try:
        codecs.getincrementaldecoder(page)().decode(word, final=len(word) < 9 or word[-2] < 0x80)
    except UnicodeError:
        return False
    return True


def _is_latin(word: str, page: str) -> bool:
    if sum(not letter.isascii() for letter in word) > 3 and not re.search("[A-Za-z]{2}", word):
        return False
    for part in re.split(r"[@\[-`{-~ ]", _SIGNS.sub(" ", word)):
        special = [letter for letter in part.lower() if not letter.isascii()]
        if len(special) == len(part) > 1 or (page == WESTERN and re.search("œ(?![uidn])|.Ÿ$", part)):
            return False
        if not any(set(special) <= set(alphabet) for alphabet in _ALPHABETS[page]):
            return False
    return len(word) < 2 or bool(re.search("[A-Za-z]", word)) or not any(map(str.isalpha, word))


def _is_cyrillic(word: str) -> bool:
    parts = re.split(r"[@\[-`{-~«»№°\u2013—\u00a0]", word)
    return all(
        re.fullmatch("[\u0400-\u045f\u0490\u0491]+", part)
        and (part.islower() or part.isupper() or part.istitle() or re.fullmatch(_CAMEL_CASE, part))
        and (len(part) < 4 or re.search(_VOWELS, part.lower()))
        and not re.search("[ђѓљњќћџ\u0455].*[ђѓљњќћџ\u0455]", part.lower())
        for part in parts
        if not part.isascii()
    )


def _fit(word: bytes, page: str) -> float:
    """From 0 to 1, how much the word looks like one of a language that is written in this page."""
    if not decodes(word, page):
        return 0.0
    text = word.decode(page, "ignore")
    if page not in _EVERYDAY and _JAPANESE.search(word):
        return 0.0
    if page in _ALPHABETS:
        return float(_is_latin(text, page))
    if page not in _EVERYDAY:
        return float(_is_cyrillic(text))
    pairs = [letter.encode(page, "replace") for letter in text if not letter.isascii()]
    if len(pairs) == 1 and re.search(rb"[a-z][\x80-\xff]|^[\x80-\xff][a-z]{2}", word):
        return 0.0  # an accented letter in a Latin word
    everyday = sum(bool(re.fullmatch(_EVERYDAY[page], pair, re.DOTALL)) for pair in pairs)
    # Half-width katakana count for less, since many words of other pages pass for them.
    narrow = sum(map(len, re.findall("[\uff66-\uff9f]{2,}", text)))
    return (everyday + 0.7 * narrow) / max(len(pairs), 1)


def guess_code_page(words: list[bytes], names: Iterable[str] = ()) -> str:
    """UTF-8, Western European, or else the likeliest of SCRIPTS. One in which a name is found wins."""
    if sum(decodes(word, "utf-8") for word in words) >= len(words) / 2 + 0.5 * bool(words):
        return "utf-8"
    sample = b" ".join(words)
    for name in names:
        for page in (WESTERN, *SCRIPTS):
            wanted = foreign_words(name.encode(page, "replace"))
            if _bytes_of(name, page) and wanted and all(word in sample for word in wanted):
                return page
    weights = [sum(byte > 0x7F for byte in word) for word in words]
    fits = {
        page: sum(weight * _fit(word, page) for word, weight in zip(words, weights, strict=True))
        / sum(weights)
        for page in (WESTERN, *SCRIPTS)
    }
    best = max(fits.values())
    if best < 0.6 or fits[WESTERN] >= best - 0.1:
        return WESTERN
    return _likeliest([page for page in SCRIPTS if fits[page] >= best - 0.05], sample)


def _likeliest(pages: list[str], sample: bytes) -> str:
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    found = {
        codecs.lookup(name).name: (match.coherence, -round(match.chaos, 1))
        for match in from_bytes(sample, cp_isolation=pages, threshold=0.5)
        for name in match.could_be_from_charset
    }

    letters = re.sub("[^\u0400-\u04ff]", "", sample.decode("cp1251", "ignore")).lower()

    def likelihood(page: str) -> tuple[bool, bool, bool, int, tuple[float, float]]:
        known = len(_ROAD_CHARACTERS.intersection(sample.decode(page, "ignore")))
        # Capitals pass for Chinese or Korean, but those seldom give the usual share of vowels.
        is_spoken = (
            page == "cp1251" and 0.25 <= len(re.findall(_VOWELS, letters)) / max(len(letters), 1) <= 0.6
        )
        score = found.get(codecs.lookup(page).name, (0.0, -1.0))
        return page == locale.getencoding(), known > 1, is_spoken, known, score

    return max(pages, key=likelihood)


def guess_note(name: str, page: str, words: list[bytes]) -> tuple[str, ...]:
    """A note on a file that is read in one of SCRIPTS without saying so itself."""
    if page not in SCRIPTS:
        return ()
    example = max(words[:20], key=len).decode(page, "ignore")
    return (
        f"{name} does not say truly what its encoding is. It is read as {SCRIPTS[page]} (code page "
        f'{page[2:]}), as in "{example:.30}". If names look wrong, save it as UTF-8.',
    )


def _bytes_of(name: str, page: str) -> bytes:
    with suppress(UnicodeError):
        return name.encode(page)
    return b""


def spelt_as(wanted: str, names: Iterable[str]) -> str:
    """The one of a file's names that is `wanted` in some code page, or else `wanted` itself."""
    if wanted.isascii():
        return wanted
    foreign = [name for name in dict.fromkeys(names) if not name.isascii()]
    plain = unicodedata.normalize("NFC", wanted).casefold()
    same = [name for name in foreign if unicodedata.normalize("NFC", name).casefold() == plain]
    if same:
        return wanted if wanted in same else same[0]
    cases = {wanted, wanted.upper(), wanted.lower(), wanted.capitalize()}
    forms = {_bytes_of(case, page) for case in cases for page in _ALL_PAGES} - {b""}
    return next((name for name in foreign if any(_bytes_of(name, p) in forms for p in _ALL_PAGES)), wanted)
