"""What a column or a coded value is called. The models hold the Japanese, beside the English name."""

from domain.basics.messages import Message


class Label(Message):
    """A name that comes from a model, and not from the catalogue of words."""

    __slots__ = ()

    def __init__(self, english: str, japanese: str) -> None:
        super().__init__("file.label", english=english, japanese=japanese)

    def in_both(self) -> "Label":
        """A reader of English may well have a file in Japanese."""
        english, japanese = self.text("en"), self.text("ja")
        return Label(english if english == japanese else f"{english} ({japanese})", japanese)
