import { listenForKeys } from "./keys.js";
import { startRouter } from "./router.js";
import { ingestionView } from "./views/ingestion.js";
import { jerseysView } from "./views/jerseys.js";
import { searchView } from "./views/search.js";
import { videoView } from "./views/video.js";
import { videosView } from "./views/videos.js";

listenForKeys();
startRouter([
  [/^\/$/, searchView],
  [/^\/videos$/, videosView],
  [/^\/videos\/(\d+)$/, videoView],
  [/^\/jerseys$/, jerseysView],
  [/^\/ingestion$/, ingestionView],
]);
