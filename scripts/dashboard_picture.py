"""Make docs/images/dashboard.svg from the real screen of `hxrig demo`.

Usage: python scripts/dashboard_picture.py target/release/hxrig > docs/images/dashboard.svg

It needs tmux. Lines, bars and chart dots are drawn as shapes, so that the picture does not
depend on the reader's fonts.
"""

import html
import itertools
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

COLUMNS, ROWS = 140, 42
WIDTH, HEIGHT = 8, 17
BACKGROUND, FOREGROUND = "#14171c", "#dde1e7"
PALETTE = [
    "#000",
    "#f26d78",
    "#7fd88f",
    "#f0c674",
    "#6cb6ff",
    "#d2a8ff",
    "#56d4dd",
    "#ddd",
]
# Each box character's arms (left, right, up, down), and their thickness.
BOXES = {
    **{c: (arms, 1) for c, arms in zip("─│└", ["lr", "ud", "ur"], strict=True)},
    **{
        c: (a, 2)
        for c, a in zip("━┃┏┓┗┛", ["lr", "ud", "rd", "ld", "ur", "ul"], strict=True)
    },
}
ARMS = {"l": (-WIDTH, 0), "r": (WIDTH, 0), "u": (0, -HEIGHT), "d": (0, HEIGHT)}
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


@dataclass(frozen=True)
class Style:
    colour: str = FOREGROUND
    bold: bool = False
    dim: bool = False
    reverse: bool = False

    def after(self, codes: list[int]) -> "Style":
        match codes:
            case []:
                return self
            case [38, 5, index, *rest]:
                return replace(self, colour=PALETTE[index % 8]).after(rest)
            case [code, *rest] if 30 <= code <= 37 or 90 <= code <= 97:
                return replace(self, colour=PALETTE[code % 10]).after(rest)
        changed = {
            0: Style(),
            1: replace(self, bold=True),
            2: replace(self, dim=True),
            7: replace(self, reverse=True),
            39: replace(self, colour=FOREGROUND),
        }
        return changed.get(codes[0], self).after(codes[1:])


def capture(binary: str) -> str:
    """The screen once the seventh point is settling, with its escape codes."""
    tmux = ["tmux", "-u", "-L", "hxrig-picture"]
    size = ["-x", str(COLUMNS), "-y", str(ROWS)]
    subprocess.run([*tmux, "new-session", "-d", *size, binary, "demo"], check=True)
    while True:
        screen = subprocess.check_output([*tmux, "capture-pane", "-p", "-e"], text=True)
        if re.search(r"×  (44:[3-5]|45:)", screen):
            subprocess.run([*tmux, "send-keys", "q"], check=True)
            return screen
        time.sleep(0.1)


def cells(screen: str) -> Iterator[tuple[int, int, str, Style]]:
    style = Style()
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                yield row, column, character, style
                column += 1
            else:
                style = style.after([int(code or 0) for code in codes.split(";")])


def outline(character: str, x: int, y: int) -> str:
    """The path of a character that is a shape; empty for any other."""

    def box(left: float, top: float, width: float, height: float) -> str:
        return f"M{left:g} {top:g}h{width:g}v{height:g}h{-width:g}z"

    if character in BOXES:
        arms, size = BOXES[character]
        left, top = x + (WIDTH - size) / 2, y + (HEIGHT - size) / 2
        reach = [(ARMS[arm][0] / 2, ARMS[arm][1] / 2) for arm in arms]
        xs, ys = [0, *(dx for dx, _ in reach)], [0, *(dy for _, dy in reach)]
        across = box(left + min(xs), top, max(xs) - min(xs) + size, size)
        return across + box(left, top + min(ys), size, max(ys) - min(ys) + size)
    if "▁" <= character <= "▇":
        height = 2 * (ord(character) - ord("▀"))
        return box(x, y + HEIGHT - 1 - height, WIDTH, height)
    if "⠀" <= character <= "⣿":
        dots = (
            dot for bit, dot in enumerate(BRAILLE_DOTS) if ord(character) >> bit & 1
        )
        return "".join(box(x + 1 + 4 * i, y + 1 + 4.25 * j, 2, 2) for i, j in dots)
    return ""


def elements(screen: str) -> Iterator[str]:
    for (row, style), group in itertools.groupby(
        cells(screen), lambda cell: (cell[0], cell[3])
    ):
        run = [(column * WIDTH, character) for _, column, character, _ in group]
        y, colour = row * HEIGHT, style.colour
        if style.reverse:
            size = f'width="{len(run) * WIDTH}" height="{HEIGHT}"'
            yield f'<rect x="{run[0][0]}" y="{y}" {size} fill="{colour}"/>'
            colour = BACKGROUND
        paint = f'fill="{colour}"' + (' opacity=".55"' if style.dim else "")
        if path := "".join(outline(character, x, y) for x, character in run):
            yield f'<path d="{path}" {paint}/>'
        if letters := [(x, c) for x, c in run if c != " " and not outline(c, x, y)]:
            xs = " ".join(str(x) for x, _ in letters)
            weight = ' font-weight="bold"' if style.bold else ""
            text = html.escape("".join(character for _, character in letters))
            yield f'<text x="{xs}" y="{y + 13}" {paint}{weight}>{text}</text>'


def main() -> None:
    width, height = COLUMNS * WIDTH + 20, ROWS * HEIGHT + 20
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">')
    print("<title>The dashboard of hxrig demo, on a simulated wind tunnel</title>")
    print(f'<rect width="{width}" height="{height}" rx="8" fill="{BACKGROUND}"/>')
    font = 'font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="13"'
    print(
        f'<g transform="translate(10 10)" {font}>',
        *elements(capture(sys.argv[1])),
        sep="\n",
    )
    print("</g></svg>")


if __name__ == "__main__":
    main()
