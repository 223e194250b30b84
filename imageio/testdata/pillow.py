"""Saves what Pillow shows of each file named, beside it as NAME.json."""

import base64
import json
import sys

from PIL import Image, ImageSequence


def describe(path: str) -> dict[str, object]:
    with Image.open(path) as picture:
        exif = picture.getexif()
        dpi = picture.info.get("dpi", (exif.get(282, 0), exif.get(283, 0)))
        profile = picture.info.get("icc_profile") or b""
        frames = [frame.convert("RGBA").tobytes() for frame in ImageSequence.Iterator(picture)]
    return {
        "DPI": [round(float(value)) for value in dpi],
        "Profile": base64.b64encode(profile).decode(),
        "Frames": [base64.b64encode(frame).decode() for frame in frames],
    }


for name in sys.argv[1:]:
    with open(name + ".json", "w", encoding="ascii") as out:
        json.dump(describe(name), out)
