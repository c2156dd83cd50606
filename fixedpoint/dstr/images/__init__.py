"""Arrays and Pillow images in, arrays out."""

from dstr.images.viewing import Notice as Notice
from dstr.images.viewing import as_viewed as as_viewed
from dstr.images.viewing import scaled_to_eight_bits as scaled_to_eight_bits
