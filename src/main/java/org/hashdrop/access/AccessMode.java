package org.hashdrop.access;

import org.hashdrop.content.Internal;

/**
 * What anonymous callers may do, as the service-wide settings and the inboxes together decide.
 *
 * @param localOnly true if no access control is configured, which is safe only on loopback
 * @param everyoneWrites whether anonymous callers have the write right
 */
@Internal
public record AccessMode(
    boolean hasCredentials,
    boolean hasAdmin,
    boolean localOnly,
    boolean everyoneWrites,
    boolean contentPublic,
    boolean everyoneLists) {}
