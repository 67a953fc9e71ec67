"""The accuracy that one study gives by itself."""
