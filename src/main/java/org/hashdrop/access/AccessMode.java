package org.hashdrop.access;

import org.hashdrop.content.Internal;

/**
 * What the general settings and the inboxes together say of strangers.
 *
 * @param localOnly true if nothing was said about access, which is safe on loopback alone
 * @param everyoneWrites whether a stranger has the write right
 */
@Internal
public record AccessMode(
    boolean hasCredentials,
    boolean hasAdmin,
    boolean localOnly,
    boolean everyoneWrites,
    boolean contentPublic,
    boolean everyoneLists) {}
