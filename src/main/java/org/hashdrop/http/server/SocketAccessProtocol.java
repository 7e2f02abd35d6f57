package org.hashdrop.http.server;

import org.hashdrop.http.tomcat.UploadHttp1Protocol;

/**
 * @deprecated The service no longer uses this name. It stays for programs that do.
 */
@Deprecated
public final class SocketAccessProtocol extends UploadHttp1Protocol {}
