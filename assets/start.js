"use strict";

{
  const server = new Server();
  window.dash_clientside ??= {};
  window.dash_clientside.stokesweb = {
    start: (settings) => void setTimeout(() => new Page(server, settings)),
    receive: (reply) => server.receive(reply),
    progress: (reply) => server.progress(reply),
  };
}
