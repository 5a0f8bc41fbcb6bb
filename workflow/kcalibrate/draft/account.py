"""What a draft took for granted, could not know, and left aside."""

from dataclasses import dataclass, field


@dataclass
class Account:
    """Sentences for the user. Each method returns its own, which also serves as a comment in the YAML."""

    assumed: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)  # one for each ? that is written
    unused: list[str] = field(default_factory=list)

    def assume(self, text: str) -> str:
        return _added(self.assumed, text)

    def ask(self, text: str) -> str:
        return f"TO DO: {_added(self.questions, text)}"

    def leave(self, text: str) -> str:
        return _added(self.unused, text)


def _added(texts: list[str], text: str) -> str:
    if text not in texts:
        texts.append(text)
    return text
