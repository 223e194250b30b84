"""Prints what Pillow finds of tagged.jpeg's EXIF in each file, a line for each."""
import sys

from PIL import Image

for path in sys.argv[1:]:
    first = Image.open(path).getexif()
    photo, gps = first.get_ifd(34665), first.get_ifd(34853)
    comment = photo[37510][8:].decode("utf-16-be" if first.endian == ">" else "utf-16-le")
    print(first[271], first[274], photo[36867], photo[33434], ascii(comment), photo[40962], photo[40963],
          photo[41486], photo[41487], gps[1], gps[2], first.get_ifd(40965)[1])
