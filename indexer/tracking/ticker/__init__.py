"""Text that the studio moves across the screen: crawling tickers and rolling credits."""

from indexer.tracking.ticker.tracker import TickerTracker

__all__ = ["TickerTracker"]
