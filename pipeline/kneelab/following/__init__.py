"""One leg through one recording of any length: its angle, its strides and its activities."""
