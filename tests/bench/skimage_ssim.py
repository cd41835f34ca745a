"""scikit-image's SSIM with Wang's settings: skimage_ssim.py REFERENCE TEST"""
import sys

import numpy
from PIL import Image
from skimage.metrics import structural_similarity

pair = [numpy.asarray(Image.open(path).convert("RGB")) / 255 for path in sys.argv[1:]]
print(structural_similarity(*pair, data_range=1, channel_axis=2, gaussian_weights=True,
                            sigma=1.5, use_sample_covariance=False))
