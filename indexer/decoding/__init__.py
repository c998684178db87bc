"""Any recording or stream in, upright progressive frames on a player's clock out."""
