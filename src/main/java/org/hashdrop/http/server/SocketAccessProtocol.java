package org.hashdrop.http.server;

import org.hashdrop.http.tomcat.UploadHttp1Protocol;

/**
 * @deprecated Tomcat's HTTP/1.1, under a name that the service no longer uses.
 */
@Deprecated
public final class SocketAccessProtocol extends UploadHttp1Protocol {}
