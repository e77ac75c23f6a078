"""What every figure shares: colours, words, notation and scenes."""
