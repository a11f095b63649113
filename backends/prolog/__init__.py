"""What XSB and SWI-Prolog share."""
