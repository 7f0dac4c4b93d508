"use strict";

{
  const server = new Server();
  window.dash_clientside ??= {};
  window.dash_clientside.stokesweb = {
    start: (plotlyAddress) => void setTimeout(() => new Page(server, plotlyAddress)),
    receive: (reply) => server.receive(reply),
    progress: (reply) => server.progress(reply),
  };
}
