"""What is kept on disk: sessions, profiles, settings and the tune library."""
