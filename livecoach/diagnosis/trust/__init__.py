"""The one stage that decides how far each verdict can be trusted."""
