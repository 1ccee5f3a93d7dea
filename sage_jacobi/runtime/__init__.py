"""What every layer needs: Sage itself, settings and limits, threads, progress bars."""
