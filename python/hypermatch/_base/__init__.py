"""What every step uses: the options, errors, and the words of messages."""
