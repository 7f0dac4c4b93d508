"use strict";

{
  const server = new Server();
  window.dash_clientside ??= {};
  window.dash_clientside.stokesweb = {
    start: (settings) => void setTimeout(() => new Page(server, settings)),
    drawer: (clicks) => {
      if (clicks % 2) setTimeout(() => Page.revealPlots());
      return String(clicks % 2 === 1);
    },
    receive: (reply) => server.receive(reply),
    progress: (reply) => server.progress(reply),
  };
}
